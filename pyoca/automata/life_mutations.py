"""A Life rule near a given one, in the same notation."""

import base64
import re
from dataclasses import replace

import numpy as np

from pyoca.automata import life_rules
from pyoca.automata.life_rules import LifeRule, read_rule


def mutated(rule: LifeRule, amount: float, rng: np.random.Generator) -> LifeRule:
    """About `amount` of its choices are reversed. Nothing is newly born among dead cells."""
    name = rule.name.replace("Life", "B3/S23") if rule.has_walls else rule.name
    change = _ranged if rule.widths.size else _mapped if name.startswith("MAP") else _counted
    return replace(read_rule(change(name, amount, rng)), board=rule.board)


def _some(count: int, amount: float, rng: np.random.Generator) -> list[int]:
    return list(map(int, rng.permutation(count)[: max(1, round(amount * count))]))


def _counted(name: str, amount: float, rng: np.random.Generator) -> str:
    *halves, ending = re.findall(r"B(.*?)/S([-\da-z]*)(.*)", name)[0]
    most = 4 if ending.endswith("V") else 6 if ending.endswith("H") else 8
    letters, is_totalistic = life_rules.letters(), not re.search("[a-z]", "".join(halves))
    chosen = [life_rules.chosen_letters(half) or {} for half in halves]
    choices = [
        (half, count, group)
        for half in (0, 1)
        for count in range(1 - half, most + 1)
        for group in ([{*letters[count]}] if is_totalistic else [{one} for one in letters[count]])
    ]
    for index in _some(len(choices), amount, rng):
        half, count, group = choices[index]
        chosen[half][count] = chosen[half].get(count, set()) ^ group
    birth, survival = map(life_rules.written_letters, chosen)
    return f"B{birth}/S{survival}{ending}"


def _mapped(name: str, amount: float, rng: np.random.Generator) -> str:
    code, states = re.findall(r"MAP(.*?)(/C\d+)?$", name)[0]
    bits = np.unpackbits(np.frombuffer(base64.b64decode(code + "=="), np.uint8))
    bits[1:][_some(bits.size - 1, amount, rng)] ^= 1
    return f"MAP{base64.b64encode(np.packbits(bits).tobytes()).decode().rstrip('=')}{states}"


def _ranged(name: str, amount: float, rng: np.random.Generator) -> str:
    def moved(count: re.Match[str]) -> str:
        reach = max(1, round(amount * int(count[0]) / 2))
        return str(max(1, int(count[0]) + rng.integers(-reach, reach + 1)))

    start, _, counts = name.partition("S")
    return start + "S" + re.sub(r"\d+", moved, counts)
