"""[pyoca.connect] for Max, which sends from one port and receives on another."""

from pyoca.osc import DEFAULT_HOST, DEFAULT_PORT
from tools.patches.examples import LASTING
from tools.patches.graph import Patch

REPLY_PORT = DEFAULT_PORT + 1
ADDRESS = f"{DEFAULT_HOST} {DEFAULT_PORT} {REPLY_PORT}"
_BEAT = 500  # milliseconds


def _rewrite(note: str, head: int, rule: str, result: int) -> Patch:
    """The first `head` items pass through the object `rule`, and leave by its outlet `result`."""
    p = Patch(f"{note} The message is put together in the empty box.")
    order = p.obj("inlet") >> "t b l b"
    whole, parts = p.msg(""), order[1] >> f"zl.slice {head}"
    order[2] >> p.msg("set") >> whole
    parts[1] >> "prepend append" >> whole
    (parts[0] >> rule)[result] >> "prepend prepend" >> whole
    order[0] >> whole >> "outlet"
    return p


def _turn() -> Patch:
    p = Patch(
        "Of several pyoca.connect, the first speaks for all. Another takes over when its patch is "
        "closed, or at a bang. The left outlet bangs on each beat of this one's turn, and the "
        "right one tells whether it is its turn."
    )
    inlet, beat, mine = p.obj("inlet"), p.obj("outlet"), p.obj("outlet")
    claim, wait, state = p.obj("t b b"), p.obj(f"delay {3 * _BEAT // 2}"), p.obj("t i i")
    inlet >> claim
    p.obj("loadbang") >> wait
    p.obj("r pyoca-turn") >> wait >> claim
    claim[1] >> "s pyoca-yield"
    p.obj("r pyoca-yield") >> p.msg("0") >> state
    claim[0] >> p.msg("1") >> state
    state[1] >> mine
    tick = state[0] >> f"metro {_BEAT}" >> "t b b"
    tick[1] >> "s pyoca-turn"
    tick[0] >> beat
    return p


def _presence() -> Patch:
    p = Patch(
        "The server is there while it answers. Each answer makes the instruments check in. The "
        "right inlet tells whether this box speaks for all."
    )
    order, mine = p.obj("inlet") >> "t b l b b", p.obj("inlet") >> "sel 1"
    silence, online = p.obj(f"delay {4 * _BEAT}"), p.obj("t i i")
    mine[0] >> silence
    mine[1] >> p.msg("stop") >> silence
    order[3] >> silence >> p.msg("0") >> online
    order[2] >> p.msg("1") >> online
    (order[1] >> "zl.slice 1")[1] >> "s pyoca-boot"
    order[0] >> "s pyoca-beat"
    state, console = online[1] >> "change -1" >> "sel 1 0", p.obj("print pyoca")
    state[0] >> p.msg("connected") >> console
    state[1] >> p.msg("waiting for a server: run pyoca serve") >> console
    online[0] >> "s pyoca-online"
    return p


def _commands() -> Patch:
    p = Patch("Messages to the server itself. A new server is told the tempo again.")
    order, send = p.obj("inlet") >> "t l l", p.obj("prepend server")
    order[0] >> send >> "s pyoca-send"
    kind = order[1] >> f"route {' '.join(LASTING)}"
    is_new = p.obj("r pyoca-boot") >> "change" >> f"t {' '.join('b' * len(LASTING))}"
    for outlet, verb in enumerate(LASTING):
        last = is_new[len(LASTING) - 1 - outlet] >> p.msg("")
        (kind[outlet] >> "route bang")[1] >> f"prepend set {verb}" >> last >> send
    return p


def _errors() -> Patch:
    p = Patch("A keep is repeated on every beat, so its error is not let through twice running.")
    source, error = p.obj("inlet") >> "route /pyoca/server/keep", p.obj("t l l")
    source[0] >> "zl.change" >> "prepend /pyoca/server/keep" >> error
    source[1] >> error
    error[1] >> "print pyoca-error"
    error[0] >> "s pyoca-error"
    return p


def connect() -> Patch:
    p = Patch(
        "pyoca.connect HOST PORT REPLYPORT holds the connection to the server. See its help. The "
        "outlets give 1 while the server answers, its errors, and its answers."
    )
    message, turn = p.obj("inlet") >> "route connect", p.sub("turn", _turn())
    p.obj("r pyoca-online") >> "change -1" >> "outlet"
    p.obj("r pyoca-error") >> "outlet"
    p.obj("r pyoca-answer") >> "outlet"
    message[1] >> p.sub("commands", _commands())
    moved = message[0] >> "t b l"
    moved[0] >> turn
    address = moved[1] >> "unpack s i i"
    p.obj(f"patcherargs {ADDRESS}") >> address
    send = p.obj(f"udpsend {DEFAULT_HOST} {DEFAULT_PORT}")
    reply, own = p.obj(f"i {REPLY_PORT}"), p.obj(f"i {REPLY_PORT}")
    address[0] >> "prepend host" >> send
    address[1] >> "prepend port" >> send
    port = address[2] >> "t i i"
    port[1] >> reply[1]
    port[0] >> own[1]

    mine, speaks, listens = turn[1] >> "t i i i i", p.obj("gate"), p.obj("gate")
    presence = p.sub("presence", _presence())
    mine[3] >> speaks
    mine[2] >> listens
    mine[1] >> presence[1]
    # The box that had the turn before may have had the port too.
    mine[0] >> "sel 1" >> own >> "prepend port" >> f"udpreceive {REPLY_PORT}" >> listens[1]

    # One thread at a time may use the box that a message is put together in.
    p.obj("r pyoca-send") >> speaks[1]
    queue = speaks >> "deferlow"
    note = "NAME VERB VALUE... becomes /pyoca/NAME/VERB VALUE..."
    queue >> p.sub("encode", _rewrite(note, 2, "sprintf /pyoca/%s/%s", 0)) >> send
    # A server that has restarted has forgotten the reply port.
    turn[0] >> reply >> p.msg("server reply $1, server ping") >> queue

    note = "/pyoca/NAME/VERB VALUE... becomes NAME VERB VALUE..."
    name = listens >> p.sub("decode", _rewrite(note, 1, "regexp /pyoca/(.+)/(.+)", 1))
    name = name >> "route server"
    name[1] >> "s pyoca-receive"
    verb = name[0] >> "route pong error"
    verb[0] >> presence
    verb[1] >> p.sub("errors", _errors())
    verb[2] >> "s pyoca-answer"
    return p
