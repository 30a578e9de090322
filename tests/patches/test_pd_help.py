"""The help patches and the example, clicked in real Pd."""

import numpy as np
import pytest

from pyoca.engine.registry import SPECS
from pyoca.osc import limits
from tests.patches.windows import placed_by_hand
from tests.serving import peak, until
from tools.patches import pd_osc

PATCHES = pd_osc.patches()
HELP = [f"pyoca.{kind}{tilde}-help" for kind in SPECS for tilde in ("", "~")]


def click_to_listen(pd, name):
    boxes = PATCHES[name].boxes
    label = next(box for box in boxes if box.text == "<= click to listen")
    beside = [box for box in boxes if abs(box.y - label.y) < 5 and box.x < label.x]
    pd.click(f"{name}.pd", max(beside, key=lambda box: box.x))


def test_every_patch_loads_with_no_error(pd, client, monkeypatch):
    monkeypatch.setattr(limits, "WORK", 1)  # all of them at once are more than one would play
    names = [name for name in PATCHES if "/" not in name]
    assert {*HELP, "pyoca-example", "pyoca.connect"} < set(names)
    for name in names:
        pd.open(name)
    pd.send("pd dsp 1")
    until(lambda: "help-histogram-dsp" in client.get("server/list"))
    assert pd.complaints() == []


@pytest.mark.parametrize("name", [*HELP, "pyoca.connect-help", "pyoca-example"])
def test_one_click_sounds_and_the_cells_move(pd, audio, name):
    pd.open(name)
    assert pd.complaints() == []
    assert peak(audio) == 0
    click_to_listen(pd, name)
    if any(box.text == "speakers" for box in PATCHES[name].boxes):
        until(lambda: 0.02 < np.abs(pd.record(0)).max() < 1, "sound in Pd")
    else:
        until(lambda: 0.02 < peak(audio) < 1, "sound in the server")
    displays = sum(box.text == "pyoca.cells" for box in PATCHES[name].boxes)
    until(lambda: sum(len(seen) > 2 for seen in pd.pictures()) == displays > 0, "moving cells")
    assert pd.complaints() == []


@pytest.mark.parametrize("name", HELP)
def test_every_message_in_a_help_patch_is_accepted(pd, client, name):
    pd.open(name)
    instrument = next(box for box in PATCHES[name].boxes if box.text.startswith(f"{name[:-5]} "))
    target = instrument.text.split()[1]
    until(lambda: any(sent.startswith(f"{target} watch") for sent in pd.sent()))
    for window, patch in placed_by_hand(f"{name}.pd", pd_osc.patches()[name]):
        pd.send(f"pd-{window} vis 1")
        for box in patch.boxes:
            if box.kind != "msg" or box.text[0] in "$;":
                continue
            before = len(pd.sent())
            pd.click(window, box)
            assert pd.complaints() == [], box.text
            for words in box.text.split(", "):
                if words != "listen":  # Pd answers this itself
                    assert f"{target} {words}" in pd.sent()[before:]
            until(lambda: target in client.get("server/list"))
    assert pd.complaints() == []
