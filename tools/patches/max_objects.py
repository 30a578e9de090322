"""The Max instruments. No outlet has two cords, whose order would depend on the layout."""

from pyoca.engine.spec import Spec
from pyoca.osc import limits
from tools.patches.examples import FLEETING
from tools.patches.graph import Box, Patch

_LONG = f"@zlmaxsize {2 * limits.SIZE + 1}"  # a word and a world's pairs; the default is 256
_MOST_KEPT = 1000


def _row() -> Patch:
    p = Patch("Joins GENERATION OFFSET TOTAL VALUE... into one list. An empty row is a bang.")
    inlet = p.obj("inlet")
    whole, generation, empty = (p.obj("outlet") for _ in range(3))
    order, items, number = inlet >> "t l l", p.obj(f"zl.group {_LONG}"), p.obj("i")
    head = order[1] >> "unpack i i i"
    total = head[2] >> "sel 0"
    total[0] >> empty
    total[1] >> items[1]
    head[1] >> "sel 0" >> p.msg("zlclear") >> items
    head[0] >> number[1]
    done = (order[0] >> "zl.slice 3")[1] >> items >> "t l b"
    done[1] >> number >> generation
    done[0] >> whole
    return p


def _partials() -> Patch:
    p = Patch("The word partials, and a row that may be longer than prepend takes.")
    row, outlet = p.obj("inlet") >> p.sub("row", _row()), p.obj("outlet")
    order, named = row[0] >> "t b l", p.obj(f"zl.join {_LONG}")
    order[1] >> named[1]
    order[0] >> p.msg("partials") >> named >> outlet
    row[2] >> p.msg("partials") >> outlet
    return p


def _numbered(messages: Box, store: Box) -> None:
    order, numbered = messages >> "t b l", store.patch.obj("zl.join")
    order[1] >> numbered[1]
    order[0] >> f"counter 1 {_MOST_KEPT}" >> numbered >> store


def _memory() -> Patch:
    p = Patch(
        "Takes this box's messages, the server's reports of its settings, and the server's ID "
        "OWNED on each beat. A new ID means a new object, which gets the last settings, unless "
        "a script made it, and then the messages since the last beat."
    )
    message, report, kept = (p.obj("inlet") for _ in range(3))
    outlet, settings, unconfirmed = p.obj("outlet"), p.obj("coll"), p.obj("coll")
    reported, forget = report >> "t l l", p.msg("clear")
    part = reported[1] >> "route part"
    part[0] >> "route 0" >> "t b" >> forget >> settings >> outlet
    part[1] >> "t b" >> forget
    _numbered(reported[0] >> "prepend #1 resume", settings)

    order, known = message >> "t l l", p.obj("gate")
    order[0] >> known[1]
    known >> outlet
    kinds = order[1] >> "route #1" >> f"route free {' '.join(FLEETING)}"
    # An answer that crosses a free is about an object that has gone.
    freed, fresh = kinds[0] >> "t b b b", p.obj("gate")
    freed[2] >> p.msg("0") >> fresh
    p.obj("r pyoca-beat") >> p.msg("1") >> fresh
    kept >> fresh[1]
    freed[1] >> forget
    freed[0] >> p.msg("clear") >> unconfirmed
    _numbered(kinds[1 + len(FLEETING)] >> "prepend #1", unconfirmed)
    unconfirmed >> outlet

    beat, owned = fresh >> "t b l", p.obj("i")
    reply = beat[1] >> "unpack i i"
    reply[1] >> owned[1]
    rebuilt = reply[0] >> "change" >> "t b b b"
    rebuilt[2] >> p.msg("1") >> known
    rebuilt[1] >> owned >> "sel 1" >> p.msg("dump") >> settings
    rebuilt[0] >> p.msg("dump") >> unconfirmed
    confirmed = beat[0] >> "t b b"
    confirmed[1] >> p.msg("clear") >> unconfirmed
    confirmed[0] >> p.msg("#1 watch 1 settings levels") >> outlet
    return p


def instrument(spec: Spec) -> Patch:
    p = Patch(
        f"pyoca.{spec.kind} NAME PRESET controls a {spec.name} in the server. {spec.summary} "
        "PRESET is optional. Send it a parameter's name and value, out, stop or a bang. The left "
        "outlet gives each generation's levels, and the right one every other reply."
    )
    inlet, levels, other = p.obj("inlet"), p.obj("outlet"), p.obj("outlet")
    memory, send = p.sub("memory", _memory()), p.obj("s pyoca-send")
    kinds, named = inlet >> "route bang", p.obj("prepend #1")
    kinds[0] >> p.msg("step") >> named
    kinds[1] >> named >> memory >> send
    # A missing argument arrives as 0.
    p.obj("r pyoca-beat") >> p.msg(f"server keep {spec.kind} #1 #2") >> "zl.filter 0" >> send

    verb = p.obj("r pyoca-receive") >> "route #1" >> "route levels partials settings kept"
    cells = verb[0] >> p.sub("row", _row())
    cells[0] >> levels
    cells[1] >> "prepend generation" >> other
    verb[1] >> p.sub("partials", _partials()) >> other
    settings = verb[2] >> "t l l"
    settings[1] >> memory[1]
    settings[0] >> "prepend settings" >> other
    verb[3] >> memory[2]
    verb[4] >> other
    return p
