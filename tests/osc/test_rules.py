"""Finding rules, and the papers' controls, as messages."""

from tests.osc.test_protocol import still


def test_mutate_and_undo_are_verbs(client):
    client.do("server/new", "bank", "pad", "rule", "random", "seed", 1)
    first = client.get("pad/rule")
    client.do("pad/mutate")
    second = client.get("pad/rule")
    client.do("pad/mutate", 0.5, "fade", 0.01)
    client.do("pad/mutate", 0.0)
    assert len({*first, *second, *client.get("pad/rule"), "random"}) == 4
    for expected in (second, first):
        client.do("pad/undo", "fade", 0.01)
        assert client.get("pad/rule") == expected
    assert "nothing to undo" in client.refused("pad/undo")
    assert "amount must be" in client.refused("pad/mutate", 2)


def test_a_hodgepodge_machine_is_reached_by_name(client):
    still(client, "histogram", "tone", "rule", "planted", "grid", 32, "k", 90, 95)
    client.do("tone/r1", 2.7)
    client.do("tone/plant", 3, 4)
    assert client.get("tone/k") + client.get("tone/r1") == [90, 95, 3]
    client.do("tone/settings", "rule", "quasi", "r1", 3)
    assert client.get("tone/k") + client.get("tone/r1") + client.get("tone/grid") == [
        100,
        3,
        32,
        32,
    ]
    assert "zones" in client.refused("tone/plant")


def test_the_second_rule_counts_toward_the_limits(client):
    still(client, "bank", "pad", "toward", "totalistic", "011010", "radius", 2, "morph", 0.5)
    assert "cells, and the limit" in client.refused("pad/toward", "spiral", "shape", 300, 300)


def test_brackets_keep_a_rules_options_from_the_settings_around_it(client):
    words = "toward (hodgepodge k 40 shape 32) morph 0.5 rule (random hodgepodge grid 16) r1 2"
    still(client, "histogram", "tone", *words.split())
    assert client.get("tone/grid") + client.get("tone/r1") == [16, 16, 2]
    assert " ".join(client.get("tone/toward")) == "(hodgepodge k 40 shape 32)"
    assert client.get("tone/morph") == [0.5]
