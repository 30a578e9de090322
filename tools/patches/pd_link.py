"""What every Pd instrument shares: its object in the server, and the memory to rebuild it."""

from pyoca.osc.claims import UNANSWERED
from tools.patches.examples import FLEETING
from tools.patches.graph import Patch

LIB = "pyoca-lib/pyoca-"  # a plain name could be that of an external which is already loaded
_MOST_UNCONFIRMED = 1000


def each() -> Patch:
    p = Patch("each STRIDE COUNT cuts a list into runs of COUNT items, each after its number.")
    inlet, outlet = p.obj("inlet"), p.obj("outlet")
    order = inlet >> "t l l b"
    items, counter = p.obj("list store"), p.obj("f")
    order[2] >> p.msg("0") >> counter[1]
    order[1] >> items[1]
    runs = order[0] >> "list length" >> "- $2" >> "div $1" >> "+ 1" >> "max 0"
    number = runs >> "until" >> counter >> "t f f f"
    number[2] >> "+ 1" >> counter[1]
    numbered = number[0] >> "* $1" >> "pack f $2" >> p.msg("get $1 $2") >> items >> "list prepend"
    number[1] >> numbered[1]
    numbered >> outlet
    return p


def row() -> Patch:
    p = Patch("Joins GENERATION OFFSET TOTAL VALUE... into one list, and drops a row with a gap.")
    inlet, whole, generation = p.obj("inlet"), p.obj("outlet"), p.obj("outlet")
    order = inlet >> "t l l"
    head, items = order[1] >> "unpack f f f", p.obj("list store")
    head[1] >> "select 0" >> items[1]
    part = (order[0] >> "list split 3")[1] >> "t b l"
    part[1] >> "list prepend append" >> "list trim" >> items
    so_far = part[0] >> items >> "t l l"
    complete, gate = so_far[1] >> "list length" >> "==", so_far[0] >> "spigot"
    head[2] >> complete[1]
    complete >> gate[1]
    done = gate >> "t l b"
    number = done[1] >> "f"
    head[0] >> number[1]
    number >> generation
    done[0] >> whole
    return p


def parts() -> Patch:
    p = Patch("Passes on VERB WORD..., and joins one that comes as VERB part OFFSET TOTAL WORD...")
    order, outlet = p.obj("inlet") >> "list" >> "t l l", p.obj("outlet")
    named, words = p.obj("list prepend"), order[0] >> "list split 1"
    order[1] >> "list split 1" >> named[1]
    kind = words[1] >> "list trim" >> "route part"
    kind[0] >> "list prepend 0" >> "pyoca-row" >> named
    kind[1] >> named >> outlet
    return p


def _name() -> Patch:
    p = Patch("A missing argument arrives as 0. For the name -, the server makes one up.")
    inlet, outlet = p.obj("inlet"), p.obj("outlet")
    given = inlet >> "list append $2" >> "route float symbol"
    number = given[0] >> "select 0"
    number[0] >> "symbol -" >> outlet
    number[1] >> "makefilename %d" >> outlet
    given[1] >> "symbol" >> outlet
    return p


def _keep() -> Patch:
    p = Patch(
        "Asks for the object on every beat. The server makes it if it is missing, and frees it "
        "some seconds after this box has gone. A new box has all boxes of its name ask a few "
        "times, from which the server can tell whether it has replaced one."
    )
    load = p.obj("loadbang") >> "t b b"
    name, preset = p.obj("symbol"), p.obj("list append")
    (load[1] >> "list append $3" >> "route float")[1] >> preset[1]
    given = load[0] >> p.sub("name", _name()) >> "t s s s"
    given[2] >> name[1]
    p.obj("r $0-name") >> name[1]
    called = p.obj("r pyoca-call") >> "select -"
    given[1] >> called[1]
    unnamed = given[0] >> "select -"
    unnamed[0] >> name
    again = unnamed[1] >> f"t {' '.join('s' * UNANSWERED)}"
    call = p.obj("s pyoca-call")
    for outlet in range(UNANSWERED):
        again[outlet] >> call
    called[0] >> name
    p.obj("r pyoca-beat") >> name
    name >> preset >> "list prepend server hold $0 $1" >> "s pyoca-send"
    return p


def _reminder() -> Patch:
    p = Patch("Without a pyoca.connect nothing would happen, and nothing would say why.")
    wait = p.obj("loadbang") >> "delay 3000"
    p.obj("r pyoca-turn") >> p.msg("stop") >> wait
    wait >> p.msg("add a [pyoca.connect] to the patch") >> "print pyoca"
    return p


def _remember() -> Patch:
    p = Patch(
        "Holds each message until the server is known to have had it. A parameter keeps only its "
        "last value, and a step is not worth making up for."
    )
    each_counts = ("cell", "input", "seed", "store", "settings", "fader", "mutate", "undo")
    kinds = p.obj("inlet") >> "list trim" >> f"route free {' '.join(each_counts + FLEETING)}"
    message = kinds[1 + len(each_counts + FLEETING)] >> "list" >> "t l l"
    line = message[1] >> "list split 1" >> "text search $0-unconfirmed" >> "moses 0"
    line[1] >> "text delete $0-unconfirmed"
    room = p.obj("t l b")
    message[0] >> room
    for outlet, verb in enumerate(each_counts, 1):
        kinds[outlet] >> f"list prepend {verb}" >> room
    gate = room[0] >> "spigot"
    room[1] >> "text size $0-unconfirmed" >> f"< {_MOST_UNCONFIRMED}" >> gate[1]
    gate >> "text set $0-unconfirmed 1e+09"
    kinds[0] >> p.msg("-1") >> "text delete $0-settings"
    kinds[0] >> p.msg("-1") >> "text delete $0-unconfirmed"  # every line
    kinds[0] >> "s $0-freed"
    return p


def _send() -> Patch:
    p = Patch("Messages wait until the object exists. A bang is a step.")
    kinds = p.obj("inlet") >> "route bang"
    message = kinds[1] >> "list"
    kinds[0] >> p.msg("step") >> message
    order = message >> "t l l"
    order[1] >> p.sub("remember", _remember())
    gate = order[0] >> "spigot"
    p.obj("r $0-known") >> gate[1]
    named = gate >> "list prepend"
    p.obj("r $0-send") >> named
    p.obj("r $0-name") >> named[1]
    named >> "s pyoca-send"
    return p


def _replay() -> Patch:
    p = Patch("Sends the last settings that the server reported, then the messages it has missed.")
    order, send = p.obj("inlet") >> "t b f", p.obj("s $0-send")
    any_settings = (order[1] >> "select 1" >> "text size $0-settings" >> "select 0")[1]
    settings = any_settings >> p.msg("line 0, bang") >> "text sequence $0-settings"
    settings >> "list prepend resume" >> send
    any_missed = (order[0] >> "text size $0-unconfirmed" >> "select 0")[1]
    any_missed >> p.msg("line 0, bang") >> "text sequence $0-unconfirmed" >> send
    return p


def _held() -> Patch:
    p = Patch(
        "The server answers BOX NAME ID OWNED NEW RATE. A new ID means another object, which needs "
        "its settings unless a script or another client made it. The left outlet tells its name."
    )
    other, sound = p.obj("outlet"), p.obj("outlet")
    # An answer that crosses a free is about an object that has gone.
    fresh = p.obj("r pyoca-held") >> "route $0" >> "spigot 1"
    p.obj("r $0-freed") >> p.msg("0") >> fresh[1]
    p.obj("r pyoca-beat") >> p.msg("1") >> fresh[1]
    order = fresh >> "list" >> "t b b l"
    reply = order[2] >> "unpack s f f f f"
    reply[4] >> "change" >> p.msg("server-rate $1") >> sound
    owned, is_new, due, name = p.obj("f"), p.obj("f"), p.obj("f"), p.obj("symbol")
    reply[3] >> is_new[1]
    reply[2] >> owned[1]
    reply[1] >> "change" >> p.msg("1") >> due[1]
    named = reply[0] >> "t s s"
    named[1] >> name[1]
    named[0] >> "s $0-name"
    rebuilt = order[1] >> due >> "select 1" >> "t b b b b b b"
    rebuilt[5] >> p.msg("0") >> due[1]
    rebuilt[4] >> p.msg("1") >> "s $0-known"
    rebuilt[3] >> owned >> p.sub("replay", _replay())
    watch = p.obj("list append watch 1 settings levels $4")
    rebuilt[2] >> watch >> "s $0-send"
    rebuilt[1] >> is_new >> "select 1" >> p.msg("rebuilt") >> sound
    rebuilt[0] >> name >> p.msg("name $1") >> other
    confirmed = order[0] >> "t b b"
    confirmed[1] >> p.msg("clear") >> "text define $0-unconfirmed"
    confirmed[0] >> watch
    return p


def _settings() -> Patch:
    p = Patch(
        "Keeps the settings as they came, perhaps in parts. The left outlet gives them whole, and "
        "the right one each word with the next, but for the parameters that a signal drives."
    )
    inlet, whole, pairs = p.obj("inlet"), p.obj("outlet"), p.obj("outlet")
    order = inlet >> "list" >> "t l l l"
    first, clear = order[2] >> "list trim" >> "route part", p.msg("clear")
    first[0] >> "route 0" >> "b" >> clear
    first[1] >> "b" >> clear >> "text define $0-settings"
    order[1] >> "text set $0-settings 1e+09"
    joined = order[0] >> "list prepend settings" >> "pyoca-parts" >> "t l l"
    three = (joined[1] >> "pyoca-each 1 3" >> "list split 1")[1]
    unwired = (three >> "list trim" >> "route input")[1]
    (unwired >> "list split 1")[1] >> pairs
    joined[0] >> whole
    return p


def _receive() -> Patch:
    p = Patch("Sorts the replies for this object.")
    levels, other, sound = (p.obj("outlet") for _ in range(3))
    mine = p.obj("r pyoca-receive") >> "route -"
    p.obj("r $0-name") >> mine[1]
    verb = mine >> "route levels partials note voices mask settings hush"
    cells = verb[0] >> "pyoca-row"
    cells[0] >> levels
    cells[1] >> p.msg("generation $1") >> other
    to_other, to_sound = p.obj("list trim"), p.obj("list trim")
    verb[1] >> "pyoca-row" >> "list prepend partials" >> to_other >> other
    note = verb[2] >> "list prepend note" >> "t l l"
    note[1] >> to_sound >> sound
    note[0] >> to_other
    verb[3] >> "pyoca-row" >> "list prepend voices" >> to_sound
    verb[4] >> "pyoca-row" >> "list prepend mask" >> to_sound
    settings = verb[5] >> p.sub("settings", _settings())
    settings[0] >> to_other
    settings[1] >> to_sound
    verb[6] >> "list prepend hush" >> to_sound
    verb[7] >> "pyoca-parts" >> to_other
    held = p.sub("held", _held())
    held[0] >> other
    held[1] >> sound
    return p


def link() -> Patch:
    p = Patch(
        "link KIND NAME PRESET TOPIC stands for one object in the server. The outlets give its "
        "levels, its other replies, and all that is needed to make its sound."
    )
    p.obj("inlet") >> p.sub("send", _send())
    replies = p.sub("receive", _receive())
    for outlet in range(3):
        replies[outlet] >> "outlet"
    p.sub("keep", _keep())
    p.sub("reminder", _reminder())
    return p
