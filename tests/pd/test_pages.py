"""The help patches and the example pieces of [pyoca~]."""

import re
import shutil

import numpy as np
import pytest

from pyoca.engine.registry import SPECS
from tests import graph
from tests.patches.windows import placed_by_hand
from tests.pd.hosting import SR
from tools.patches import pd_file, pd_inside

OVERVIEW = "pyoca-overview"


def switched_on(name):
    """The page, made so that `render` hears what would reach its speakers."""
    page = pd_inside.pages()[name]
    page.players = [box for box in page.boxes if box.text == "speakers"]
    inside = page.players[0].inside
    for fader in [box for box in inside.boxes if box.text == "*~"]:
        fader >> "outlet~"
    page.obj("loadbang") >> page.msg("1") >> "s $0-on"
    return page


def offered(page):
    """The messages on the page and in its menus."""
    windows = [window for _, window in placed_by_hand("", page)]
    texts = [box.text for window in windows for box in window.boxes if box.kind == "msg"]
    return [text for text in texts if not re.search(r"^[;\d]|\$|^restart|^set ", text)]


@pytest.mark.parametrize("name", sorted(pd_inside.pages().keys() - {OVERVIEW}))
def test_a_page_sounds_and_every_message_in_it_is_accepted(render, patches, folder, name):
    for script in pd_inside.scripts():
        shutil.copy(patches / script, folder)
    page = switched_on(name)
    targets = [box.text for box in page.boxes if re.fullmatch(r"s \$0-(box|piece|drums)", box.text)]
    messages = offered(page)
    for number, text in enumerate(messages):
        page.obj("loadbang") >> f"delay {2000 + 10 * number}" >> page.msg(text) >> targets[0]
    sound, console = render(page, 2.1 + len(messages) / 100)
    assert console.complaints == []
    assert min(map(graph.rms, sound[:, : 2 * SR])) > 0.01
    assert np.abs(sound[:, : 2 * SR]).max() < 1
    if name.removeprefix("pyoca~-") in SPECS:
        assert len(messages) > 30


def test_the_overview_leads_to_every_page_and_only_to_those_that_exist(patches):
    pages = pd_inside.pages()
    linked = set(re.findall(r"symbol (pyoca[^;\s]+)", pd_file.text(pages[OVERVIEW])))
    assert linked >= pages.keys() - {OVERVIEW}
    assert [name for name in linked if not (patches / f"{name}.pd").exists()] == []
