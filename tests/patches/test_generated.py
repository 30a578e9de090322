"""The patches that are shipped are those that the declarations give."""

from itertools import combinations

import pytest

from tests.patches.windows import placed_by_hand
from tools.patches import layout
from tools.patches.__main__ import FOLDER, files, max_patches, pd_patches


def test_the_files_are_what_the_generator_writes():
    paths = (path for path in FOLDER.rglob("[!.]*") if path.is_file())
    shipped = {path.relative_to(FOLDER).as_posix(): path.read_text("utf-8") for path in paths}
    assert shipped == files(), "run python -m tools.patches"


def windows(patch):
    if patch.note:
        layout.arrange(patch)
    yield patch
    for box in patch.boxes:
        if box.inside:
            yield from windows(box.inside)


def overlap(a, b):
    (a_width, a_height), (b_width, b_height) = layout.extent(a), layout.extent(b)
    return -a_width < a.x - b.x < b_width and -a_height < a.y - b.y < b_height


@pytest.mark.parametrize("patches", [pd_patches, max_patches])
def test_no_two_boxes_overlap(patches):
    assert [
        (name, a.text, b.text)
        for name, patch in patches().items()
        for window in windows(patch)
        for a, b in combinations(window.boxes, 2)
        if overlap(a, b)
    ] == []


@pytest.mark.parametrize("patches", [pd_patches, max_patches])
def test_pages_and_their_menus_fit_a_small_laptop(patches):
    sizes = {
        (name, title): layout.bounds(window)
        for name, patch in patches().items()
        for title, window in placed_by_hand(name, patch)
        if not window.panel
    }
    assert len(sizes) > 20
    wide, high = layout.SCREEN
    assert {key: size for key, size in sizes.items() if size[0] > wide or size[1] > high} == {}
