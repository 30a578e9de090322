"""[pyoca.connect]: the socket, and everything that is the same for every instrument."""

from pyoca.osc import DEFAULT_HOST, DEFAULT_PORT
from tools.patches.examples import LASTING
from tools.patches.graph import Patch

_BEAT = 500  # milliseconds


def _address() -> Patch:
    p = Patch("HOST and PORT come from the arguments or from a connect message. Both are optional.")
    inlet, outlet = p.obj("inlet"), p.obj("outlet")
    given = inlet >> "route bang float symbol"
    whole = p.obj("list prepend connect")
    given[0] >> p.msg(f"list {DEFAULT_HOST} {DEFAULT_PORT}") >> whole
    given[1] >> f"list prepend {DEFAULT_HOST}" >> whole
    given[2] >> f"list append {DEFAULT_PORT}" >> whole
    given[3] >> whole
    whole >> "list trim" >> outlet
    return p


def _turn() -> Patch:
    p = Patch(
        "Of several pyoca.connect, the newest speaks for all. When its patch is closed, another "
        "takes over. The outlet bangs on each beat while it is this one's turn."
    )
    inlet, outlet = p.obj("inlet"), p.obj("outlet")
    claim = p.obj("t b b")
    inlet >> claim
    mine = p.obj("r pyoca-turn") >> "== $0" >> "t b f"
    mine[1] >> "change" >> "s $0-mine"
    mine[0] >> f"delay {3 * _BEAT}" >> claim
    own = p.obj("f $0")
    claim[1] >> own >> "s pyoca-turn"
    gate = claim[0] >> f"metro {_BEAT}" >> "spigot"
    p.obj("r $0-mine") >> gate[1]
    beat = gate >> "t b b"
    beat[1] >> own
    beat[0] >> outlet
    return p


def _encode() -> Patch:
    p = Patch("NAME VERB VALUE... becomes the OSC message /pyoca/NAME/VERB VALUE...")
    ping, outlet = p.obj("inlet"), p.obj("outlet")
    parts = p.obj("list split 2")
    ping >> p.msg("list server ping") >> parts
    mine = p.obj("r pyoca-send") >> "spigot"
    p.obj("r $0-mine") >> mine[1]
    online = mine >> "spigot"
    p.obj("r pyoca-online") >> online[1]
    online >> parts
    values, packet = p.obj("list"), p.obj("oscformat")
    parts[1] >> values[1]
    order = parts[0] >> "t b l"
    order[1] >> p.msg("set pyoca $1 $2") >> packet
    order[0] >> values >> packet >> outlet
    return p


def _decode() -> Patch:
    p = Patch("The server's own replies leave by the outlets, and the rest go to the instruments.")
    inlet, pong, error = p.obj("inlet"), p.obj("outlet"), p.obj("outlet")
    mine = inlet >> "spigot"
    p.obj("r $0-mine") >> mine[1]
    name = mine >> "oscparse" >> "list trim" >> "route pyoca" >> "route server"
    name[1] >> "s pyoca-receive"
    verb = name[0] >> "route pong error held"
    verb[0] >> "list" >> pong
    verb[2] >> "s pyoca-held"
    verb[3] >> "s pyoca-answer"
    verb[1] >> "list" >> error
    return p


def _silence() -> Patch:
    p = Patch(
        "Bangs when the inlet has been quiet for a while. After a stall, Pd's own time runs ahead "
        "of the answers, so the last stretch is in real time."
    )
    order, outlet = p.obj("inlet") >> "t b b", p.obj("outlet")
    stop, stopwatch = order[1] >> p.msg("stop"), p.obj("realtime")
    last = order[0] >> f"delay {3 * _BEAT}" >> "t b b"
    last[1] >> stopwatch
    poll = last[0] >> "metro 50"
    stop >> poll >> stopwatch[1]
    over = stopwatch >> f"> {_BEAT}" >> "select 1" >> "t b b"
    over[1] >> stop
    over[0] >> outlet
    return p


def _commands() -> Patch:
    p = Patch("Messages to the server itself. A new server is told the tempo again.")
    order, send = p.obj("inlet") >> "list" >> "t l l", p.obj("list prepend server")
    order[0] >> send >> "s pyoca-send"
    kind = order[1] >> "list trim" >> f"route {' '.join(LASTING)}"
    is_new = p.obj("r pyoca-boot") >> "change" >> "b"
    for outlet, verb in enumerate(LASTING):
        last = is_new >> "list"
        (kind[outlet] >> "route bang")[1] >> "list" >> last[1]
        (last >> "route bang")[1] >> f"list prepend {verb}" >> send
    return p


def _presence() -> Patch:
    p = Patch("The server is there while it answers. Each answer makes the instruments check in.")
    pong, start, outlet = p.obj("inlet"), p.obj("inlet"), p.obj("outlet")
    order = pong >> "t b l b b"
    silence, online = p.sub("silence", _silence()), p.obj("s pyoca-online")
    start >> silence
    order[3] >> silence
    mine = silence >> "spigot"
    p.obj("r $0-mine") >> mine[1]
    mine >> p.msg("0") >> online
    order[2] >> p.msg("1") >> online
    (order[1] >> "list split 1")[1] >> "s pyoca-boot"
    order[0] >> "s pyoca-beat"
    changed = p.obj("r pyoca-online") >> "change -1" >> "t f f"
    speak = changed[1] >> "spigot"
    p.obj("r $0-mine") >> speak[1]
    state, console = speak >> "select 1 0", p.obj("print pyoca")
    state[0] >> p.msg("connected") >> console
    state[1] >> p.msg("waiting for a server: run pyoca serve") >> console
    changed[0] >> outlet
    return p


def _once() -> Patch:
    p = Patch("A hold is repeated on every beat, so its error is let through only once.")
    inlet, outlet = p.obj("inlet"), p.obj("outlet")
    source = inlet >> "list trim" >> "route /pyoca/server/hold"
    source[1] >> "list" >> outlet
    order = source[0] >> "list" >> "t l l"
    gate = order[0] >> "spigot"
    order[1] >> "text search $0-seen" >> "< 0" >> gate[1]
    fresh = gate >> "t l l"
    fresh[1] >> "text set $0-seen 1e+09"
    fresh[0] >> "list prepend /pyoca/server/hold" >> outlet
    p.obj("r pyoca-online") >> "select 0" >> p.msg("clear") >> "text define $0-seen"
    return p


def _report() -> Patch:
    p = Patch("Prints ADDRESS and TEXT as one selector, because Pd puts no backslashes in that.")
    parts = p.obj("inlet") >> "unpack s s"
    line = parts[0] >> "list fromsymbol" >> "list append 58 32" >> "list append"
    parts[1] >> "list fromsymbol" >> line[1]
    line >> "list tosymbol" >> "list trim" >> "print pyoca error"
    return p


def connect() -> Patch:
    p = Patch("pyoca.connect HOST PORT holds the connection to the server. See its help.")
    inlet, online, errors = p.obj("inlet"), p.obj("outlet"), p.obj("outlet")
    address = p.sub("address", _address())
    message = inlet >> "route connect"
    message[0] >> address
    message[1] >> p.sub("commands", _commands())
    p.obj("r pyoca-answer") >> "pyoca-lib/pyoca-parts" >> "list trim" >> "outlet"
    p.obj("loadbang") >> p.msg("args") >> "pdcontrol" >> address
    order = address >> "t b b a b"
    udp, presence = p.obj("netsend -u -b"), p.sub("presence", _presence())
    order[3] >> p.msg("disconnect") >> udp
    order[2] >> udp
    order[1] >> presence[1]
    order[0] >> p.sub("turn", _turn()) >> p.sub("encode", _encode()) >> udp
    replies = udp[1] >> p.sub("decode", _decode())
    replies[0] >> presence >> online
    error = replies[1] >> p.sub("once", _once()) >> "t l l"
    error[1] >> p.sub("report", _report())
    error[0] >> errors
    return p
