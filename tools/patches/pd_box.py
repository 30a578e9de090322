"""[pyoca~]. The other end of its messages is in pyoca/pd."""

from pyoca.pd import launcher, wire
from tools.patches.graph import Patch

NO_PYTHON = "cannot start its Python. With pyoca installed run this in a terminal: pyoca patches"
_SILENT_TICKS = 8 * wire.HEARTBEAT_TICKS
_MOST_RESTARTS = 4
_STEADY_MILLISECONDS = 5000


def _joiner(prefix: str) -> Patch:
    p = Patch("Joins the parts of a long message. Anything else leaves on the right.")
    part = p.obj("inlet") >> f"route {prefix}more {prefix}last started"
    store = p.obj("list store")
    whole, other = p.obj("outlet"), p.obj("outlet")
    part[0] >> "list prepend append" >> "list trim" >> store
    last = part[1] >> "t b a"
    last[1] >> "list prepend append" >> "list trim" >> store
    out = last[0] >> store >> "t l b"
    out[1] >> store[1]
    out[0] >> whole
    afresh = part[2] >> "t b b"
    afresh[1] >> store[1]
    afresh[0] >> p.msg("started") >> other
    part[3] >> other
    return p


def _memory() -> Patch:
    p = Patch(
        "Holds the engine's last state, and the messages that it does not cover yet. Both are "
        "saved with the patch, and are given to each engine that starts. The inlets take messages "
        "to the engine, COUNT STATE... from it, and tell or forget."
    )
    message, news, command = p.obj("inlet"), p.obj("inlet"), p.obj("inlet")
    state, journal, outlet = p.obj("list store"), p.obj("list store"), p.obj("outlet")
    marked = message >> "list prepend |" >> "t l l"
    marked[1] >> "list prepend append" >> "list trim" >> journal
    marked[0] >> "list prepend do" >> outlet
    parts = news >> "list split 1"
    parts[1] >> state[1]
    # Not with `delete`, which reads beyond the list's end and can crash Pd.
    purpose, rest = journal >> "list prepend", p.obj("list split")
    use = purpose >> "route 0 1"
    covered = (parts[0] >> "select 0")[1] >> "t b b f"
    covered[2] >> rest[1]
    covered[1] >> p.msg("1") >> purpose[1]
    covered[0] >> journal
    (use[1] >> "list" >> rest)[1] >> journal[1]
    verb = command >> "route tell forget"
    verb[1] >> journal[1]
    saver = p.obj("savestate")
    saved = saver[0] >> "list trim" >> "route state do"
    saved[0] >> state[1]
    saved[1] >> journal[1]
    is_saving = p.obj("t b f")
    verb[0] >> p.msg("0") >> is_saving
    saver[1] >> p.msg("1") >> is_saving
    order = is_saving[0] >> "t b b b"
    order[2] >> p.msg("0") >> purpose[1]
    target = p.obj("list prepend")
    is_saving[1] >> target[1]
    order[1] >> state >> "list prepend state" >> target
    order[0] >> journal
    use[0] >> "list prepend do" >> target
    where = target >> "route 0 1"
    where[0] >> outlet
    where[1] >> "list" >> saver
    return p


def _starter() -> Patch:
    p = Patch(
        "Starts the engine, and tells it the rate, this box's number, the patch's folder and the "
        "arguments. Without a launcher, pd~ would go looking for a real Pd."
    )
    order, out = p.obj("r $0-start") >> "t b b b", p.obj("outlet")
    order[2] >> p.msg(f"dir 0 {launcher.FOLDER}") >> "pdcontrol" >> p.msg("pd~ pddir $1") >> out
    search = order[1] >> p.msg(f"dir 0 {launcher.FOLDER}/bin") >> "pdcontrol" >> "file isdirectory"
    steps = search >> "t b b b b"
    first = steps[3] >> p.msg("args") >> "pdcontrol" >> "list split 90"
    start = first[0] >> "list prepend pd~ start"
    first[2] >> start
    start >> out
    rate = steps[2] >> "samplerate~" >> "t f f"
    rate[1] >> "s $0-rate"
    rate[0] >> "pack f $0" >> "list prepend host" >> out
    steps[1] >> p.msg("dir 1") >> "pdcontrol" >> "list prepend folder" >> out
    steps[0] >> p.msg("args") >> "pdcontrol" >> "list prepend arguments" >> out
    begun = order[0] >> "t b b"
    begun[1] >> p.msg("tell") >> "s $0-memory"
    begun[0] >> "s $0-begun"
    return p


def _watchdog() -> Patch:
    p = Patch("Notices an engine that did not start, and one that has fallen silent.")
    news = p.obj("inlet") >> "route started alive"
    begun = p.obj("r $0-begun") >> "t b b b"
    unanswered = begun[0] >> "delay 0"
    news[0] >> p.msg("stop") >> unanswered
    failed = unanswered >> "t b b"
    failed[1] >> p.msg(NO_PYTHON) >> "print pyoca~"
    failed[0] >> "s $0-give-up"
    watching = p.obj("bang~") >> "spigot 1"
    begun[1] >> p.msg("1") >> watching[1]
    p.obj("r $0-give-up") >> p.msg("0") >> watching[1]
    ticks, zero = watching >> "f", p.msg("0")
    count = ticks >> "+ 1" >> "t f f"
    count[1] >> ticks[1]
    news[1] >> zero >> ticks[1]
    begun[2] >> zero
    gone = count[0] >> f"select {_SILENT_TICKS}" >> "t b b"
    gone[1] >> p.msg("the engine is not running") >> "print pyoca~"
    gone[0] >> "s $0-crashed"
    return p


def _restarter() -> Patch:
    p = Patch(
        "Starts again after a crash, when asked to and when the rate has changed, but never from "
        "within the outlet of pd~. A second crash may come from a message, so those are forgotten."
    )
    asked, out = p.obj("inlet") >> "delay 0", p.obj("outlet")
    rate = p.obj("r pd-dsp-started") >> "samplerate~" >> "!="
    p.obj("r $0-rate") >> rate[1]
    rate >> "select 1" >> asked
    tries, forgive = p.obj("f"), p.msg("0")
    start = p.obj("t b b")
    start[1] >> p.msg("reply ready 0") >> out
    start[0] >> "s $0-start"
    afresh = asked >> "t b b"
    afresh[1] >> forgive >> tries[1]
    afresh[0] >> start
    steady = p.obj("r $0-ready") >> f"delay {_STEADY_MILLISECONDS}"
    steady >> forgive
    crash = p.obj("r $0-crashed") >> "delay 0" >> "t b b"
    crash[1] >> p.msg("stop") >> steady
    attempt = crash[0] >> tries >> "+ 1" >> "t f f f"
    attempt[2] >> tries[1]
    attempt[1] >> "select 2" >> p.msg("forget") >> "s $0-memory"
    verdict = attempt[0] >> f"moses {_MOST_RESTARTS + 1}"
    retry, hopeless = verdict[0] >> "t b b", verdict[1] >> "t b b"
    console = retry[1] >> p.msg("starting it again with its settings") >> "print pyoca~"
    retry[0] >> start
    hopeless[1] >> p.msg("it keeps crashing. To try again send it: restart") >> console
    hopeless[0] >> "s $0-give-up"
    p.obj("r $0-give-up") >> p.msg("reply ready 0") >> out
    return p


def _ensemble() -> Patch:
    p = Patch("Passes this box's place in the bar to every other box, and theirs to this one.")
    p.obj("inlet") >> "list prepend $0" >> "s pyoca~-places"
    others = (p.obj("r pyoca~-places") >> "route $0")[1]
    (others >> "list split 1")[1] >> "list prepend place" >> "outlet"
    return p


def box() -> Patch:
    p = Patch("pyoca~ KIND PRESET PARAM VALUE... or pyoca~ FILE.py. See its help.")
    inlets = [p.obj("inlet~ fwd"), p.obj("inlet~"), p.obj("inlet~")]
    engine = p.obj(f"pd~ -ninsig {wire.INPUTS} -noutsig {wire.OUTPUTS} -fifo 0")
    for number, inlet in enumerate(inlets):
        inlet >> engine[number]
    for number in range(wire.OUTPUTS):
        engine[1 + number] >> "outlet~"
    levels, replies, to_engine = p.obj("outlet"), p.obj("outlet"), p.obj("list trim")
    to_engine >> engine
    p.obj("block~ 64")

    message = inlets[0][1] >> "route bang cells restart hush key"
    message[0] >> p.msg("ask step") >> to_engine
    message[1] >> "list prepend ask cells" >> to_engine
    restarter = message[2] >> "t b" >> p.sub("restarter", _restarter())
    message[3] >> "list" >> "s pyoca~-hush"
    message[4] >> "list prepend ask key" >> to_engine  # if it were saved, the note would hang
    memory = message[5] >> p.sub("memory", _memory())
    p.obj("r pyoca~-hush") >> "list prepend hush" >> memory
    memory >> to_engine
    p.obj("r $0-memory") >> memory[2]
    p.obj("loadbang") >> "s $0-start"
    p.sub("starter", _starter()) >> to_engine
    p.obj("r $0-give-up") >> p.msg("pd~ stop") >> to_engine

    joined = engine[0] >> p.sub("join", _joiner(""))
    state = joined[1] >> p.sub("join-state", _joiner("state-"))
    state[0] >> memory[1]
    news = joined[0] >> "list trim" >> "route levels reply print place crashed"
    state[1] >> news
    restarter >> news
    news[0] >> levels
    reply = news[1] >> "t a a"
    reply[1] >> "route ready" >> "select 1" >> "s $0-ready"
    reply[0] >> replies
    news[2] >> "print pyoca~"
    news[3] >> p.sub("ensemble", _ensemble()) >> to_engine
    news[4] >> "s $0-crashed"
    news[5] >> p.sub("watchdog", _watchdog())
    return p
