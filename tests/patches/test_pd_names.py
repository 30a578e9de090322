"""Which object a Pd box stands for, when there are several boxes or one is away."""

import pytest

from pyoca.osc import limits
from tests.patches.pd import Pd, bench
from tests.serving import until


def names(client, kind):
    words = client.get("server/list")
    return [name for listed, name in zip(words[::2], words[1::2], strict=True) if listed == kind]


def beats(pd, count=3):
    """Wait until every box has asked for its object that often."""
    start = len(pd.sent())
    until(lambda: sum("server hold" in sent for sent in pd.sent()[start:]) >= 2 * count)


def test_unnamed_boxes_in_two_programs_are_independent(pd, osc, client, tmp_path):
    with Pd(tmp_path / "other", osc.port) as other:
        for program, freq in ((pd, 55), (other, 66)):
            program.build(bench("pyoca.bank")[0])
            program.send(f"in0 freq {freq}")
        [first], [second] = (until(lambda: p.names("replies0")) for p in (pd, other))  # noqa: B023
        until(lambda: client.get(f"{first}/freq") + client.get(f"{second}/freq") == [55, 66])


def test_of_two_boxes_with_one_name_and_two_presets_the_first_plays_on(pd, client):
    pd.build(bench("pyoca.bank pad lattice")[0], "first")
    pd.send("in0 freq 70")
    until(lambda: pd.names("replies0") and client.get("pad/freq") == [70])
    before = client.get("pad/settings")
    pd.build(bench("pyoca.cellaut", "pyoca.bank pad tent")[0], "second")
    beats(pd, 5)
    [complaint] = pd.complaints()
    assert "the name 'pad' is taken by a bank with the preset lattice" in complaint
    assert client.get("pad/settings") == before


def test_a_second_copy_of_the_example_leaves_the_first_alone(pd, client):
    pd.open("pyoca-example")
    [first] = until(lambda: names(client, "cellaut"))
    until(lambda: client.cells(first)[0] > 8)
    reached = client.cells(first)[0]
    (pd.folder / "copy.pd").write_bytes((pd.folder / "pyoca-example.pd").read_bytes())
    pd.open("copy")
    until(lambda: len(names(client, "conway")) == 2)

    def clocks():
        return [client.get(f"{name}/clock")[0] for name in names(client, "bank")]

    until(lambda: clocks() == names(client, "cellaut"))
    assert client.cells(first)[0] >= reached
    assert pd.complaints() == []


def test_cells_and_slots_outlast_a_stall(pd, client, monkeypatch):
    pd.build(bench("pyoca.bank pad")[0])
    pd.send("in0 settings time none rule 204 size 4 init empty", "in0 cell 0 1", "in0 store 1")
    pd.send("in0 cell 2 1", "in0 out", "in0 levels")
    until(lambda: pd.numbers("levels0") == [1, 0, 1, 0])
    with pd.stalled(), monkeypatch.context() as hurried:
        hurried.setattr(limits, "QUIET_SECONDS", 1.5)
        until(lambda: client.get("server/list") == [])
    until(lambda: client.get("server/list"))
    assert client.cells("pad")[1] == [1, 0, 1, 0]
    assert client.get("pad/state") == ["out"]
    pd.send("in0 recall 1", "in0 step")
    until(lambda: pd.numbers("levels0") == [1, 0, 0, 0])
    assert pd.complaints() == []


@pytest.mark.parametrize("text", ["pyoca.cellaut it life", "pyoca.bank it cellular-vox"])
def test_a_retyped_box_has_its_new_object_with_no_error(pd, client, text):
    pd.build(bench()[0], "connection")
    old, _ = bench("pyoca.bank it lattice", connects=False)
    new, _ = bench(text, connects=False)
    pd.build(old, "old")
    pd.send("in0 size 5")
    until(lambda: len(pd.numbers("levels0") or ()) == 5)
    pd.close("old")
    pd.build(new, "new")
    until(lambda: len(pd.numbers("levels0")) != 5)
    assert client.get("server/list") == [text.split()[0].removeprefix("pyoca."), "it"]
    assert pd.complaints() == []


def test_random_cells_fill_a_size_that_is_given_later(pd):
    pd.build(bench("pyoca.bank pad")[0])
    pd.send("in0 settings time none rule 30", "in0 init random", "in0 size 512", "in0 reset")
    until(lambda: len(pd.numbers("levels0") or ()) == 512)
    pd.send("in0 levels")
    assert pd.complaints() == []
    assert 200 < sum(pd.numbers("levels0")) < 312


def test_the_tempo_is_set_at_the_connection(pd, client):
    p, _ = bench("pyoca.bank pad")
    connect = p.obj("r server") >> p.boxes[0]
    connect[2] >> "print test-answers"
    pd.build(p)
    pd.send("server bpm 90")  # before the server is known to be there
    until(lambda: client.get("server/bpm") == [90])
    pd.send("server bpm")
    assert until(lambda: pd.numbers("answers", "bpm")) == [90]
