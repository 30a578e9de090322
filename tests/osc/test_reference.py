"""docs/osc.md keeps up with the protocol."""

import re
from pathlib import Path

from pyoca.engine.registry import SPECS
from pyoca.osc import limits
from pyoca.osc.verbs import SERVER_VERBS, object_verbs

PAGE = (Path(__file__).parents[2] / "docs" / "osc.md").read_text("utf-8")


def test_every_verb_has_a_row_with_its_arguments():
    tables = [SERVER_VERBS, *map(object_verbs, SPECS.values())]
    usages = {f"{name} {verb.usage}".strip() for table in tables for name, verb in table.items()}
    assert usages <= set(re.findall(r"^\| `([^`]*)` \|", PAGE, re.M))


def test_the_table_of_limits_has_the_servers_numbers():
    table = PAGE.split("| what | at most |")[1].split("\n\n")[0]
    stated = {int(number.replace(",", "")) for number in re.findall(r"\d[\d,]*", table)}
    units = {"WORK": 0.01, "BURST_SECONDS": 0.001, "BYTES": 2**20}
    assert stated == {
        round(value / next((unit for end, unit in units.items() if name.endswith(end)), 1))
        for name, value in vars(limits).items()
        if name.isupper() and isinstance(value, int | float)
    }
