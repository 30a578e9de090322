"""`pyoca explore`: find rules, and render a sound and a picture of each."""

from pathlib import Path
from typing import Any

import numpy as np

from pyoca import chance
from pyoca.automata import views
from pyoca.automata.combined import Scan
from pyoca.automata.explore import explore
from pyoca.cli import console, contact_sheet, flags, sources
from pyoca.cli.contact_sheet import Card
from pyoca.cli.offline import Studio
from pyoca.engine import registry
from pyoca.engine.events import GenerationEvent
from pyoca.engine.spec import Spec
from pyoca.formats.atomic import refuse_overwrite, replacing
from pyoca.formats.paths import naming, shown
from pyoca.formats.sound import writing_sound
from pyoca.objects.watching import watching
from pyoca.objects.wishes import USUAL_RATE
from pyoca.progress import progress

_LOUDNESS = -20  # dB. Rules differ by 30, which would make them hard to compare.


def _made(studio: Studio, spec: Spec, preset: str | None, settings: dict[str, Any]) -> Any:
    ports = {
        port: studio.play(sources.stock_input(spec, port), loop=True) * sources.STOCK_GAIN
        for port in flags.ports(spec)
    }
    values = spec.preset(preset, settings) if preset else settings
    return registry.object_class(spec.kind)(**ports, **values)


def _size(spec: Spec, preset: str | None, settings: dict[str, Any], family: str) -> Any:
    """The cells that the instrument would give a rule of this family."""
    with Studio(USUAL_RATE) as studio:
        automaton = _made(studio, spec, preset, {**settings, "rule": f"random {family}"}).automaton
    shape = (automaton.automaton if isinstance(automaton, Scan) else automaton).cells.shape
    return shape[0] if len(shape) == 1 or isinstance(automaton, Scan) else shape


def _write(path: Path, data: bytes) -> None:
    with replacing(path) as temporary, naming(path, "written"):
        temporary.write_bytes(data)


def _render(spec: Spec, preset: str | None, card: Card, seconds: float, folder: Path) -> None:
    events: list[GenerationEvent] = []
    with Studio(USUAL_RATE) as studio, console.interruption() as stopped:
        instrument = _made(studio, spec, preset, card.settings)
        with (
            writing_sound(folder / card.sound, studio.sr, len(instrument)) as writer,
            watching(instrument, events.append),
        ):
            for chunk in studio.record(instrument, round(seconds * studio.sr)):
                writer.write(chunk)
                if stopped():
                    raise KeyboardInterrupt
    levels = np.array([event.levels for event in events] or [np.zeros(1)])
    _write(folder / card.picture, views.png(levels.T[::-1] / (np.percentile(levels, 99.5) or 1)))


def explore_to_folder(
    spec: Spec,
    preset: str | None,
    settings: dict[str, Any],
    family: str | None,
    search: dict[str, Any],
    seconds: float,
    folder: Path,
) -> None:
    """`search` are arguments of `explore`, and `settings` the instrument's, on top of `preset`."""
    family = family or registry.object_class(spec.kind).engine.random_families[0]
    seed = chance.seed_or_random(settings.pop("seed", None))
    if not (preset or spec.view.has_notes or settings.keys() & {"mul", "loudness"}):
        settings["loudness"] = _LOUDNESS
    found = explore(family, _size(spec, preset, settings, family), seed=seed, **search)
    if not found:
        raise ValueError("nothing was written")
    cards = [
        Card(number, rule, {"rule": rule.rule, "init": rule.init, "seed": rule.seed, **settings})
        for number, rule in enumerate(found, 1)
    ]
    page = folder / "index.html"
    for path in (page, *(folder / name for card in cards for name in (card.sound, card.picture))):
        refuse_overwrite(path, flags.files(spec, settings))
    with naming(folder, "made"):
        folder.mkdir(parents=True, exist_ok=True)
    with progress("rendering", len(cards)) as report:
        for card in cards:
            _render(spec, preset, card, seconds, folder)
            report(card.number)
    _write(page, contact_sheet.page(spec, preset, family, cards).encode(errors="replace"))
    console.say(f"{shown(page)}: {len(cards)} {'rule' if len(cards) == 1 else 'rules'}")
    console.report_seed(seed)
