def placed_by_hand(name, patch):
    """The windows that are meant to be read, with their names: a page and its menus."""
    if not patch.note:
        yield name, patch
        for box in patch.boxes:
            if box.inside:
                yield from placed_by_hand(box.text, box.inside)
