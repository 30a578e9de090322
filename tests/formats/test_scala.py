import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyoca.formats.scala import Scale, read_scale

QUICK = settings(derandomize=True, max_examples=150, deadline=None, database=None)
FIFTH = 701.9550008653874


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("scala") / "mine.scl"

    def read(text, encoding="utf-8"):
        path.write_bytes(text.encode(encoding))
        return read_scale(path)

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_whole_file(read, encoding, newline):
    lines = ["! mine.scl", "!", "Tempéré! ", " 3\t", "!", "\t100.5 ", "", " ! no", "2/1", "4"]
    assert read(newline.join(lines), encoding) == Scale("Tempéré!", (100.5, 1200.0, 2400.0))


@pytest.mark.parametrize(
    ("text", "scale"),
    [
        ("!\n\n1\n2/1\n", Scale("", (1200.0,))),
        ("\n1 note\n2\n", Scale("", (1200.0,))),
        ("no\xa0notes\there\n0\n", Scale("no notes here", ())),
        ("12\n1!count\n2\nNotes follow.\n3/2", Scale("12", (1200.0,))),
        ("\n! mine.scl\n12 tones\n1\n2/1", Scale("12 tones", (1200.0,))),
    ],
)
def test_descriptions_and_counts(read, text, scale):
    assert read(text) == scale


@pytest.mark.parametrize(
    ("pitch", "cents"),
    [
        ("408.", 408),
        ("-5.0", -5),
        ("\N{MINUS SIGN}5.0", -5),
        (".5", 0.5),
        ("100.0cents", 100),
        ("100.0 C# 17/16", 100),
        ("2", 1200),
        ("2 1200.0", 1200),
        ("10/20", -1200),
        ("9 / 8", 2 * FIFTH - 1200),
        ("15/8!F#", 1088.2687147302222),
        ("3/2 approx. 702.0", FIFTH),
        ("3/2G", FIFTH),
        ("3/2 // fifth", FIFTH),
        (f"{3**41}/{2**64}", 41 * FIFTH - 23 * 1200),
    ],
)
def test_pitches(read, pitch, cents):
    assert read(f"one\n1\n{pitch}").cents == pytest.approx((cents,), abs=1e-9)


@pytest.mark.parametrize(
    "pitch",
    [
        *["697//441", "3/", "3 /", "/2", "3/2/1", "3/2.0", "1.5/1", "-3/2", "3/-2", "3/0", "0"],
        *["701,955", "1,200.0", "1 200.0", "1.200,0", "1.2.3", "1.2e3", "7\\12", "2^(1/2)", "3:2"],
        *["fifth", "nan", ".", pytest.param("9" * 5000), pytest.param("9" * 400 + ".")],
    ],
    ids=lambda pitch: pitch[:12],
)
def test_a_broken_pitch_names_its_line(read, pitch):
    with pytest.raises(ValueError, match=r"mine\.scl, line 4: .{10,120}$"):
        read(f"! comment\none\n1\n{pitch}\n")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", ": is not a Scala scale"),
        ("! only\ndescription\n", ": is not a Scala scale"),
        ("2\n3/2\n2/1", ", line 2: expected the number of pitches"),
        ("d\n-1", ", line 2: expected the number of pitches"),
        ("d\n3\n3/2\n2/1", ", line 2: announces 3 pitches, but has 2"),
        ("d\n1\n3/2\n2/1", ", line 4: more pitches than the 1 that line 2 announces"),
        ("d\n99999999999\n2/1", ", line 2: a scale can have at most 65,536 pitches"),
    ],
)
def test_a_broken_count_is_explained(read, text, message):
    with pytest.raises(ValueError, match=rf"mine\.scl{message}"):
        read(text)


@QUICK
@given(
    st.lists(st.tuples(st.integers(1, 10**25), st.integers(1, 10**25)), max_size=8),
    st.lists(st.integers(-(10**7), 10**7), max_size=8),
    st.sampled_from(["", " ", "!F#", "\tlabel 2.0"]),
)
def test_round_trip(read, ratios, millicents, label):
    pitches = [f"{a}/{b}" for a, b in ratios] + [f"{m / 1000:.3f}" for m in millicents]
    cents = [1200 * (math.log2(a) - math.log2(b)) for a, b in ratios]
    cents += [m / 1000 for m in millicents]
    text = f"d\n{len(pitches)}\n" + "".join(f"{pitch}{label}\n" for pitch in pitches)
    assert read(text).cents == pytest.approx(tuple(cents), abs=1e-8)


@QUICK
@given(st.sampled_from(["", "d\n1\n"]), st.text("0123./-+!e,²٣ \n", max_size=20))
def test_garbage_gives_a_scale_or_a_named_error(read, start, rest):
    try:
        assert all(map(math.isfinite, read(start + rest).cents))
    except ValueError as error:
        assert "mine.scl" in str(error)
        assert "\n" not in str(error)


def test_a_control_byte_in_the_description_is_ignored_but_not_one_in_a_pitch(tmp_path):
    (tmp_path / "a.scl").write_bytes(b"! \x0f\nWerck\x02meister, from an archive\n2\n700.0\n2/1\n")
    scale = read_scale(tmp_path / "a.scl")
    assert (scale.description, scale.cents) == ("Werckmeister, from an archive", (700, 1200))
    (tmp_path / "a.scl").write_bytes(b"Damaged\n2\n70\x020.0\n2/1\n")
    with pytest.raises(ValueError, match="line 3"):
        read_scale(tmp_path / "a.scl")


@pytest.mark.parametrize(("name", "first"), [("a.kbm", 0), ("a.scl", 0), ("a.KBM", 7)])
def test_a_keyboard_mapping_is_named(tmp_path, name, first):
    lines = ["! A mapping", 2, first, 127, 60, "69 ! reference", 440.0, 2, 1, 2]
    (tmp_path / name).write_text("\n".join(map(str, lines)))
    with pytest.raises(ValueError, match=f"{name}: is a Scala keyboard mapping"):
        read_scale(tmp_path / name)
