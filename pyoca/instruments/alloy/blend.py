"""Alloy sounds from arrays, all at once or piece by piece."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pyoca import checks
from pyoca.automata import initial
from pyoca.automata.base import Automaton
from pyoca.engine.controls import numbers
from pyoca.engine.events import GenerationEvent
from pyoca.engine.player import Player
from pyoca.engine.values import Signal
from pyoca.instruments.alloy.engine import AlloyEngine
from pyoca.instruments.alloy.masking import Masker
from pyoca.instruments.alloy.spec import USUAL_RULE
from pyoca.jit import Floats, Singles

_MOST_CHANNELS = 256
_MOST_STEPS = 10_000_000
_PIECE = 1 << 17  # samples that are worked on at once: they stay in the processor's cache
_LOUDEST = 1e15  # more would overflow in the transform
_NO_PORT = Signal(None, 1, list, [])
_SHAPING = ("overlap", "smooth")


class _Silent(AlloyEngine):
    """It only keeps time and evolves. The blender does the masking, many frames at once."""

    def build(self) -> None:
        self.maskers, self.heard = [], np.zeros(1)

    def reach(self, sample: int) -> None:
        self.now = sample


def match_channels(samples: Singles, channels: int) -> Singles:
    """Repeat the channels of (samples, channels) in turn until there are enough."""
    have = samples.shape[1]
    return samples if have == channels else samples[:, np.arange(channels) % have]


def _unit_grid(grid: ArrayLike) -> Floats:
    cells = initial.as_array(grid, "grid")
    if cells.ndim != 2 or not cells.size:
        raise ValueError(f"grid must have the shape (steps, cells), not {cells.shape}")
    return initial.checked("grid", cells, None)


class Blender:
    """Takes two sounds of `length` samples in pieces. The settings are those of `blend`."""

    def __init__(
        self,
        sr: float,
        channels: int,
        length: int,
        *,
        steps: int | None = None,
        grid: ArrayLike | None = None,
        **settings: Any,
    ) -> None:
        sr = checks.number("sr", sr, 1, 10_000_000)
        if steps is not None and grid is not None:
            raise ValueError("give steps or grid, not both: a grid has its own steps")
        self._grid = None if grid is None else _unit_grid(grid)
        self._steps = None if steps is None else checks.integer("steps", steps, 1, _MOST_STEPS)
        if self._grid is not None:
            self._steps = len(self._grid)
        if isinstance(settings.get("rule"), Automaton):
            settings["rule"] = settings["rule"]._fork()  # the caller's stays where it is
        if self._steps:
            settings["time"] = None
        ports = dict.fromkeys("ab", _NO_PORT)
        self._player = Player(_Silent, {**settings, **ports}, sr, 1)
        self._engine: AlloyEngine = self._player.engine
        frame: int = self._engine.values["frame"]
        self._maskers = [Masker(frame, sr) for _ in range(channels)]
        self._hop, self._frames = frame // 2, 1 + length // (frame // 2)
        self._frame = self._taken = self._given = 0
        self._row = -1
        self._levels: Floats = np.zeros(1)
        self._waiting = np.zeros((2, channels, self._hop), np.float32)  # the first frame's padding

    @property
    def seed(self) -> int:
        return int(self._engine.values["seed"])

    def watch(self, watcher: Callable[[GenerationEvent], object]) -> None:
        self._player.watchers += (watcher,)

    def push(self, a: Singles, b: Singles) -> Singles:
        """Take equally long (samples, channels) pieces, and return the blend that is ready."""
        self._taken += len(a)
        return self._advance(a, b)

    def finish(self) -> Singles:
        silence = np.zeros((2 * self._hop, len(self._maskers)), np.float32)
        return self._advance(silence, silence)

    def _advance(self, a: Singles, b: Singles) -> Singles:
        hop, held = self._hop, self._waiting.shape[2]
        sounds = np.empty((2, len(self._maskers), held + len(a)), np.float32)
        sounds[:, :, :held], sounds[0, :, held:], sounds[1, :, held:] = self._waiting, a.T, b.T
        if not -_LOUDEST < sounds.min() <= sounds.max() < _LOUDEST:
            sounds[~(np.abs(sounds) < _LOUDEST)] = 0
        count = sounds.shape[2] // hop - 1
        self._waiting = sounds[:, :, count * hop :]
        out = np.empty((len(self._maskers), count * hop), np.float32)
        first = hop if count and not self._frame else 0
        if count:
            self._mask(sounds, count, out)
        out = out[:, first : first + self._taken - self._given]
        self._given += out.shape[1]
        return out.T

    def _mask(self, sounds: Singles, count: int, out: Singles) -> None:
        rows, start = np.empty(count, np.int64), self._frame
        levels: list[Floats] = []
        while self._frame < start + count:
            until = min(self._reach(), start + count)
            rows[self._frame - start : until - start] = len(levels)
            levels.append(self._levels)
            self._frame = until
        values = self._engine.values
        targets = np.empty((len(levels), 2 * self._hop + 1), np.float32)
        for channel, masker in enumerate(self._maskers):
            overlap, smooth = (numbers(values[name], channel, 1)[0] for name in _SHAPING)
            for row, target in zip(levels, targets, strict=True):
                masker.aim(row, values["bands"], overlap, target)
            masker.set_smooth(smooth)
            masker.a, masker.b = sounds[:, channel]
            masker.targets, masker.rows, masker.out = targets, rows, out[channel : channel + 1]
            masker.run(0, count)
        for name, apply in (("mul", np.multiply), ("add", np.add)):
            if values[name] != self._engine.spec.parameters[name].default:
                apply(out, np.resize(values[name], (len(out), 1)), out=out, casting="unsafe")

    def _reach(self) -> int:
        """Bring the levels up to the present frame, and return the frame where they change."""
        engine = self._engine
        if not self._steps:
            self._player.renderer.play_until(self._frame * self._hop + 1)
            self._levels = engine.heard
            return -(-engine.next_event() // self._hop)
        row = min(self._frame * self._steps // self._frames, self._steps - 1)  # equation 4
        engine.now = self._frame * self._hop
        while self._row < row:
            self._row += 1
            if self._grid is None:
                engine.count()
                engine.announce()
                self._levels = engine.heard
            else:
                self._levels = self._grid[self._row]
                for watcher in self._player.watchers:
                    watcher(GenerationEvent(self._row, engine.now, self._levels))
        return max(-(-(row + 1) * self._frames // self._steps), self._frame + 1)


def _as_sound(name: str, sound: ArrayLike) -> Any:
    accepts = "an array of (samples,) or (samples, channels)"
    try:
        samples = np.asarray(sound)
    except ValueError:
        raise ValueError(checks.refusal(name, accepts, sound)) from None
    if samples.dtype.kind not in "fiu":
        raise TypeError(checks.refusal(name, accepts, sound))
    if samples.ndim != 1 and not (samples.ndim == 2 and 1 <= samples.shape[1] <= _MOST_CHANNELS):
        raise ValueError(f"{name} must be {accepts}, not one of the shape {samples.shape}")
    return samples


def _piece(sound: Any, start: int, size: int, channels: int) -> Singles:
    piece = (sound if sound.ndim == 2 else sound[:, None])[start : start + size]
    if len(piece) < size:
        piece = np.pad(piece, ((0, size - len(piece)), (0, 0)))
    return match_channels(piece, channels)


def blend(
    a: ArrayLike,
    b: ArrayLike,
    sr: float,
    rule: Any = USUAL_RULE,
    size: int = checks.DefaultSize(20),
    time: float | None = 0.25,
    *,
    steps: int | None = None,
    grid: ArrayLike | None = None,
    frame: int = 1024,
    bands: str = "linear",
    overlap: float = 0,
    smooth: float = 0.1,
    init: Any = None,
    seed: int | None = None,
    loop: int | None = None,
    revive: bool = False,
    toward: Any = None,
    morph: float = 0,
) -> Singles:
    """Blend two sounds as `Alloy` does, with no latency and no need for pyo.

    Args:
        a, b: Arrays of (samples,) or (samples, channels). The shorter is padded with silence,
            the narrower repeats its channels, and samples that are not finite count as 0.
        sr: Their sample rate.
        steps: Stretch this many generations over the whole sound, in place of `time`.
        grid: Stretch these (steps, cells) levels over it, in place of the automaton.

    The other arguments are those of `Alloy`.

    Returns:
        32-bit floats: (samples,) if both sounds are, and otherwise (samples, channels).
    """
    first, second = _as_sound("a", a), _as_sound("b", b)
    channels = max(sound.shape[1] if sound.ndim == 2 else 1 for sound in (first, second))
    length = max(len(first), len(second))
    blender = Blender(
        sr, channels, length, rule=rule, size=size, time=time, steps=steps, grid=grid, frame=frame,
        bands=bands, overlap=overlap, smooth=smooth, init=init, seed=seed, loop=loop, revive=revive,
        toward=toward, morph=morph,
    )  # fmt: skip
    out, done = np.empty((length, channels), np.float32), 0
    with np.errstate(over="ignore"):
        for start in range(0, length, _PIECE):
            count = min(_PIECE, length - start)
            ready = blender.push(
                *(_piece(sound, start, count, channels) for sound in (first, second))
            )
            out[done : done + len(ready)] = ready
            done += len(ready)
    out[done:] = blender.finish()
    return out[:, 0] if first.ndim == second.ndim == 1 else out
