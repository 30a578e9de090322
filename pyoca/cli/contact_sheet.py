"""The page that `pyoca explore` writes. It loads nothing but the files beside it."""

import base64
import hashlib
import math
import re
from html import escape
from typing import Any, NamedTuple

from pyoca.automata.explore import FoundRule
from pyoca.cli import flags
from pyoca.engine.spec import Spec

_STYLE = """
body { font: 15px system-ui, sans-serif; margin: 2em; color-scheme: light dark; }
main { display: grid; grid-template-columns: repeat(auto-fill, minmax(21em, 1fr)); gap: 2em; }
h2 { font-size: 1em; overflow-wrap: anywhere; }
button { display: block; width: 100%; padding: 0; border: 1px solid gray; cursor: pointer; }
img { display: block; width: 100%; height: 11em; image-rendering: pixelated; }
audio { width: 100%; margin-top: .4em; }
code { display: block; margin-top: .4em; padding: .4em; background: #8882; user-select: all;
  overflow-wrap: anywhere; }
"""
_SCRIPT = """
const sounds = document.querySelectorAll("audio");
for (const sound of sounds) {
  sound.onplay = () => sounds.forEach(other => other === sound || other.pause());
  sound.previousElementSibling.onclick = () => {
    sound.currentTime = 0;
    sound.paused ? sound.play() : sound.pause();
  };
}
"""


class Card(NamedTuple):
    """A rule, and the settings with which its sound is made."""

    number: int
    found: FoundRule
    settings: dict[str, Any]

    @property
    def sound(self) -> str:
        return f"rule-{self.number:02}.wav"

    @property
    def picture(self) -> str:
        return f"rule-{self.number:02}.png"


def _literal(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_literal(item) for item in value]
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return value if isinstance(value, int | float | None) else str(value)


def python_line(spec: Spec, preset: str | None, settings: dict[str, Any]) -> str:
    named = (f"{name}={_literal(value)!r}" for name, value in settings.items())
    arguments = [*[repr(preset)] * bool(preset), *flags.ports(spec), *named]
    return f"{spec.name}{'.preset' if preset else ''}({', '.join(arguments)}).out()"


def _atoms(spec: Spec, name: str, value: Any) -> list[str]:
    if isinstance(value, list):
        return [atom for item in value for atom in _atoms(spec, name, item)]
    if not isinstance(value, str):
        return ["none" if value is None else f"{value:.12g}"]
    words = value.split() if name in ("rule", "toward") else [value]
    if not spec.parameters.keys().isdisjoint(words[1:]):  # the box would take them for its own
        words = f"({value})".split()
    if words[0].isdigit() and len(words[0]) > 3:  # Pd would read the digits as one number
        words[:1] = words[0]
    return [re.sub(r"([\s,;$\\])", r"\\\1", word) for word in words]


def pd_line(spec: Spec, preset: str | None, settings: dict[str, Any]) -> str:
    atoms = ["pyoca~", spec.kind, *([preset] if preset else [])]
    for name, value in settings.items():
        atoms += [name, *_atoms(spec, name, _literal(value))]
    return " ".join(atoms)


def _card(spec: Spec, preset: str | None, card: Card) -> str:
    found, rule = card.found, escape(str(card.found.rule))
    loop = "no loop" if math.isinf(found.period) else f"period {found.period}"
    return f"""<article>
<h2>{card.number}. {rule}</h2>
<button title="Play or stop"><img src="{card.picture}" alt="The cells of {rule}"></button>
<audio controls preload="none" src="{card.sound}"></audio>
<p>density {found.density:.2f}, activity {found.activity:.2f}, {loop}</p>
<code title="Python">{escape(python_line(spec, preset, card.settings))}</code>
<code title="Pd">{escape(pd_line(spec, preset, card.settings))}</code>
</article>"""


def page(spec: Spec, preset: str | None, family: str, cards: list[Card]) -> str:
    title = escape(f"Rules for {spec.name}: {family}")
    digest = base64.b64encode(hashlib.sha256(_SCRIPT.encode()).digest()).decode()
    articles = "\n".join(_card(spec, preset, card) for card in cards)
    return f"""<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="script-src 'sha256-{digest}'">
<title>{title}</title>
<style>{_STYLE}</style>
<h1>{title}</h1>
<p>Click a picture to hear it. Time runs to the right, and the first cell is at the bottom.
Below each are a line for Python, and one for an object box in Pd.</p>
<main>
{articles}
</main>
<script>{_SCRIPT}</script>
</html>
"""
