"""How `mul`, `loudness` and a preset's guard decide an engine's level."""

import math

from pyoca.dsp.level import FULL, Leveller
from pyoca.engine.controls import is_numeric, numbers
from pyoca.engine.spec import Preset
from pyoca.engine.values import Values

GUARDED = "_guarded"  # whether the rule or the cells are no longer the preset's own
# A signal for `mul` is the host's to apply, and no preset replaces it. This gain then makes up
# for the difference between the `mul` of the present preset and of the one that it was given to.
TRIM = "_trim"


def own_gains(values: Values, first: int, count: int) -> list[float]:
    return numbers(values["mul"] if is_numeric(values["mul"]) else values[TRIM], first, count)


def host_gains(values: Values, first: int, count: int) -> list[float]:
    latest = 1.0 if is_numeric(values["mul"]) else values["mul"].latest()
    return [gain if math.isfinite(gain) else 0.0 for gain in numbers(latest, first, count)]


def preset_mul(preset: Preset | None) -> float:
    return float(preset.settings.get("mul", 1)) if preset else 1.0


def set_level(leveller: Leveller, values: Values, preset: Preset | None, loudness: float) -> bool:
    """Tell whether the leveller has work to do."""
    mul = values["mul"] if is_numeric(values["mul"]) else values[TRIM]
    largest = max(map(abs, mul)) if isinstance(mul, list) else abs(mul)
    if values["loudness"] is not None:
        leveller.hold(loudness, FULL / max(largest, 1))
    elif not (preset and values[GUARDED]):  # so that a gain that it had goes smoothly back to 1
        leveller.keep_under(math.inf, math.inf)
        return False
    elif math.isinf(preset.loudest):  # its inputs may be hot, and have been turned down with `mul`
        leveller.keep_under(math.inf, FULL / min(largest or 1, preset_mul(preset)))
    else:
        leveller.keep_under(preset.loudest, FULL / preset_mul(preset))
    return True
