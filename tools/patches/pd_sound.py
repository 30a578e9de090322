"""The signal work of the ~ objects. Each takes what the link's right outlet gives."""

from pyoca.dsp.partials import CEILING
from pyoca.instruments.alloy.remote import LARGEST_FRAME, MASK_BINS
from pyoca.osc import limits
from tools.patches.graph import Box, Patch, Port

_STRINGS = 128
_GROWTH = 10  # milliseconds between one group of voices and the next
_OVERTONES = (1, 0.45, 0.2, 0.1)


def _hertz(seconds: Box | Port) -> Box:
    """The cutoff of a [lop~] with that time constant."""
    return seconds >> "expr 0.159155 / max($f1, 1e-06)"


def _audible(frequency: Box | Port) -> Box:
    """1 if the frequency is too low to alias."""
    order = frequency >> "t f b"
    test = order[0] >> "<"
    order[1] >> "samplerate~" >> f"* {CEILING}" >> test[1]
    return test


def gain() -> Patch:
    p = Patch("Follows mul, add, stop and hush.")
    sound, control, outlet = p.obj("inlet~"), p.obj("inlet"), p.obj("outlet~")
    setting = control >> "route mul add state hush"
    running = setting[2] >> "route stop"
    both = p.obj("t b b f")
    running[0] >> p.msg("0") >> both
    running[1] >> p.msg("1") >> both
    for number, (operator, start) in enumerate((("*~", 1), ("+~", 0))):
        value = both[1 - number] >> f"f {start}"
        setting[number] >> value[1]
        level = value >> "* 1"
        both[2] >> level[1]
        ramp = level >> "pack f 10" >> "line~"
        setting[3] >> "* 1000" >> p.msg("0 $1") >> ramp
        if start:
            p.obj("loadbang") >> value
        sound = sound >> operator
        ramp >> sound[1]
    sound >> outlet
    return p


def envelope() -> Patch:
    p = Patch(
        "Moves to each level with the time constant on the right. The right outlet is for a "
        "switch~: it gives 0 once the level has died away."
    )
    level, seconds = p.obj("inlet"), p.obj("inlet")
    signal, awake = p.obj("outlet~"), p.obj("outlet")
    order = level >> "t f f"
    smooth = order[0] >> "sig~" >> "lop~ 16"
    _hertz(seconds) >> smooth[1]
    smooth >> signal
    state = order[1] >> "> 0" >> "change" >> "select 0 1"
    rest = state[0] >> "delay 110"
    seconds >> "expr 10 + 10000 * $f1" >> rest[1]
    rest >> p.msg("0") >> awake
    state[1] >> p.msg("stop") >> rest
    state[1] >> p.msg("1") >> awake
    return p


def _voice_ends(p: Patch) -> tuple[Box, Box]:
    """A voice's own messages, and where its sound goes. $1 is its number, and $2 its bank."""
    return p.obj("r $2-$1"), p.obj("throw~ $2-sum")


def _shared() -> Patch:
    p = Patch("Sends NAME VALUE to all voices, and at a bang sends the last of each again.")
    kind, send = p.obj("inlet") >> "route bang", p.obj("s $0-all")
    order = kind[1] >> "list" >> "t l l l"
    line = order[2] >> "list split 1" >> "text search $0-shared" >> "expr if($f1 < 0, 1e+09, $f1)"
    keep, message = order[1] >> "text set $0-shared", order[0] >> "list trim"
    line >> keep[1]
    any_kept = (kind[0] >> "text size $0-shared" >> "select 0")[1]
    any_kept >> p.msg("line 0, bang") >> "text sequence $0-shared" >> message >> send
    p.obj("text define $0-shared")
    return p


def _sort() -> Patch:
    p = Patch("A new clone sounds only once Pd has sorted its signals again, which this causes.")
    p.obj("inlet") >> p.msg("set 64 1 1") >> "switch~"
    return p


def _growth() -> Patch:
    p = Patch(
        "Makes a few more voices at a time, until there is one of the number that was asked for. "
        "The outlets bang before and after it gives the new ones their numbers."
    )
    inlet, before, number, after = p.obj("inlet"), *(p.obj("outlet") for _ in range(3))
    highest, count = inlet >> "max", p.obj("f")
    wanted = highest >> "t b f f"
    wanted[2] >> highest[1]
    idle = wanted[0] >> "spigot 1"
    wake = idle >> "t b b"
    wake[1] >> p.msg("0") >> idle[1]
    wait = wake[0] >> f"delay {_GROWTH}"
    made = wait >> "value $0-made" >> "moses"
    wanted[1] >> "+ 1" >> made[1]
    done = made[1] >> "t b b"
    done[1] >> p.msg("1") >> idle[1]
    done[0] >> p.sub("sort", _sort())
    order = made[0] >> "t b b b b f f f"
    box = order[6] >> "list append $1 $2 $0" >> p.msg("obj 20 $1 clone -s $1 $2 $3 $4")
    box >> "s $0-canvas"
    order[5] >> "+ $2" >> "value $0-made"
    counter = order[2] >> "f $2" >> "until" >> count >> "t f f"
    order[4] >> count[1]
    counter[1] >> "+ 1" >> count[1]
    order[3] >> before
    counter[0] >> number
    order[1] >> after
    order[0] >> wait
    return p


def voices() -> Patch:
    p = Patch(
        "voices~ VOICE GROUP sends NUMBER A B to one voice, and all NAME VALUE to each. Making "
        "them all at once would stall Pd, so they are made GROUP at a time, as they are needed. "
        "What was last sent to a voice waits for it."
    )
    kind, send = p.obj("inlet") >> "route all", p.obj("send")
    shared, growth = kind[0] >> p.sub("shared", _shared()), p.sub("growth", _growth())
    message = kind[1] >> "t l l"
    address = message[1] >> "unpack f" >> "t f f"
    address[1] >> "makefilename $0-%d" >> send[1]
    is_late = address[0] >> "t f b"
    late = is_late[0] >> ">="
    is_late[1] >> "value $0-made" >> late[1]
    both = message[0] >> "t l l"
    (both[1] >> "list split 1")[1] >> send
    waiting = both[0] >> "spigot"
    late >> waiting[1]
    note = waiting >> "t l l l"
    again, number = p.obj("pack f f f"), growth[1] >> "t f f f"
    for item, name in enumerate("ab", 1):
        note[item] >> p.msg(f"${item + 1} $1") >> f"tabwrite $0-{name}"
        number[item] >> f"tabread $0-{name}" >> again[item]
        p.obj(f"array define $0-{name} {limits.VOICES + 1}")
    note[0] >> "unpack f" >> growth
    number[0] >> again >> message
    growth[0] >> shared
    growth[2] >> shared
    home = Patch("The voices are made here.")
    home.obj("namecanvas $0-canvas")
    p.sub("voices", home)
    p.obj("catch~ $0-sum") >> "outlet~"
    return p


def sine() -> Patch:
    p = Patch("One partial: FREQ AMP. It glides while it sounds, and jumps while it does not.")
    own, outlet = _voice_ends(p)
    kind = p.obj("r $2-all") >> "route smooth glide count"
    order = own >> "t l l"
    pitch, aim = order[1] >> "unpack f", order[0] >> "unpack f f"
    ramp = pitch >> "change" >> "pack f 0"
    wave = ramp >> "line~" >> "osc~"
    once = own >> "b" >> "f $1" >> "change -1"
    once >> "expr $f1 * $f1 * 0.618" >> "wrap" >> wave[1]
    amplitude = _audible(aim[0]) >> "*"
    aim[1] >> amplitude[1]
    level = amplitude >> "change" >> "t f f"
    kind[2] >> "<= $1" >> "select 1" >> p.msg("0") >> amplitude
    glide = level[1] >> "> 0" >> "* 40"
    kind[1] >> "* 2000" >> glide[1]
    glide >> ramp[1]
    shape = level[0] >> "pyoca-envelope~"
    kind[0] >> shape[1]
    shape[1] >> "switch~"
    sound = wave >> "*~"
    shape[0] >> sound[1]
    sound >> outlet
    return p


def sines() -> Patch:
    p = Patch("A sine for each pair of voices FREQ AMP... Silent ones are switched off.")
    inlet, outlet = p.obj("inlet"), p.obj("outlet~")
    kind = inlet >> "route voices smooth glide"
    bank = p.obj("pyoca-voices~ pyoca-sine~ 8")
    order = kind[0] >> "list" >> "t l l"
    order[1] >> "list length" >> "/ 2" >> "change" >> p.msg("all count $1") >> bank
    order[0] >> "pyoca-each 2 2" >> bank
    kind[1] >> p.msg("all smooth $1") >> bank
    kind[2] >> p.msg("all glide $1") >> bank
    bank >> outlet
    return p


def overtone() -> Patch:
    p = Patch("overtone~ NUMBER WEIGHT is struck by a frequency. Higher ones die sooner.")
    inlet, outlet = p.obj("inlet"), p.obj("outlet~")
    order = inlet >> "* $1" >> "t f f f"
    wave = order[0] >> "osc~" >> "*~"
    fall = _audible(order[1]) >> "pack f f"
    order[2] >> "expr 4000 * pow(262 / max($f1, 20), 0.6)" >> fall[1]
    fall >> p.msg("$1, 0 $2") >> "vline~" >> "pow~ 4" >> "*~ $2" >> wave[1]
    wave >> outlet
    return p


def string() -> Patch:
    p = Patch("One note: PITCH VELOCITY, where a velocity of 0 releases it.")
    own, outlet = _voice_ends(p)
    kind = p.obj("r $2-all") >> "route smooth release"
    parts = own >> "swap"
    note = parts >> "t f f f"
    shape, sound = note[0] >> "pyoca-envelope~", p.obj("*~")
    held = note[1] >> "select 0"
    for setting, start, trigger in ((0, 0.002, held[1] >> "b"), (1, 0.08, held[0])):
        seconds = trigger >> f"f {start}"
        kind[setting] >> seconds[1]
        seconds >> shape[1]
    pitch = (note[2] >> "select 0")[1] >> "b" >> "f"
    parts[1] >> pitch[1]
    frequency = pitch >> "mtof"
    for number, weight in enumerate(_OVERTONES, 1):
        frequency >> f"pyoca-overtone~ {number} {weight / sum(_OVERTONES):.2f}" >> sound
    shape[0] >> sound[1]
    shape[1] >> "switch~"
    sound >> outlet
    return p


def strings() -> Patch:
    p = Patch("Plays each note PITCH VELOCITY SECONDS. The right inlet takes the levels.")
    inlet, levels, outlet = p.obj("inlet"), p.obj("inlet"), p.obj("outlet~")
    kind = inlet >> "route note smooth release state rebuilt polyphony"
    voices, bank = p.obj(f"poly {_STRINGS} 1"), p.obj("pyoca-voices~ pyoca-string~ 3")
    p.obj("loadbang") >> p.msg(f"{_STRINGS} 0 0") >> bank  # so that all are there in good time
    order = kind[0] >> "t l l"
    (order[1] >> "list split 2")[0] >> voices
    timed = order[0] >> "unpack f f f"
    gate = timed[0] >> "spigot"
    end = gate >> "pipe"
    timed[2] >> "> 0" >> gate[1]
    timed[2] >> "* 1000" >> end[1]
    end >> p.msg("$1 0") >> voices
    hush = kind[3] >> "route stop" >> "t b b"
    kind[4] >> hush
    hush[1] >> p.msg("clear") >> end
    hush[0] >> p.msg("stop") >> voices
    note = voices >> "pack f f f"
    voices[1] >> note[1]
    voices[2] >> note[2]
    note >> bank
    kind[1] >> p.msg("all smooth $1") >> bank
    kind[2] >> p.msg("all release $1") >> bank
    sound = bank >> "*~ 0"
    level = levels >> "list length" >> "expr 0.6 / sqrt(max(min($f1, $f2), 1))"
    kind[5] >> level[1]
    level >> sound[1]
    sound >> "clip~ -1 1" >> outlet
    return p


def _spectrum() -> Patch:
    p = Patch("a + mask * (b - a), so only the difference is transformed. Each bin is smoothed.")
    a, b, outlet = p.obj("inlet~"), p.obj("inlet~"), p.obj("outlet~")
    p.obj("r $0-frame") >> p.msg("set $1 4 1") >> "block~ 1024 4"
    ramp = p.obj("tabreceive~ $0-ramp")
    window = ramp >> "cos~" >> "*~ -0.5" >> "+~ 0.5"
    difference = b >> "-~"
    a >> difference[1]
    windowed = difference >> "*~"
    window >> windowed[1]
    spectrum, back = windowed >> "rfft~", p.obj("rifft~")
    before = p.obj("tabreceive~ $0-heard")
    place = ramp >> "*~ 0"
    p.obj("r $0-bins") >> place[1]
    change = place >> "tabread~ $0-mask" >> "-~"
    before >> change[1]
    step = change >> "*~ 1"
    p.obj("r $0-speed") >> step[1]
    mask = step >> "+~"
    before >> mask[1]
    mask >> "tabsend~ $0-heard"
    for part in range(2):
        masked = spectrum[part] >> "*~"
        mask >> masked[1]
        masked >> back[part]
    wet = back >> "/~ 1024"
    p.obj("r $0-frame") >> wet[1]
    dry = a >> "*~"
    window >> dry[1]
    sound = wet >> "+~"
    dry >> sound[1]
    shaped = sound >> "*~"
    window >> shaped[1]
    shaped >> "/~ 1.5" >> outlet
    return p


def _frame() -> Patch:
    p = Patch("Pd needs a frame that is a power of two. The ramp is each sample's place in it.")
    frame, smooth = p.obj("inlet"), p.obj("inlet")
    nearest = frame >> f"clip 256 {LARGEST_FRAME}" >> "expr pow(2, rint(ln($f1) / ln(2)))"
    p.obj("loadbang") >> p.msg("1024") >> nearest
    order = nearest >> "change" >> "t f f f b"
    counter, share = p.obj("f"), p.obj("/")
    order[3] >> p.msg("0") >> counter[1]
    order[2] >> share[1]
    index = order[1] >> "until" >> counter >> "t f f f"
    index[2] >> "+ 1" >> counter[1]
    write = index[0] >> share >> "tabwrite $0-ramp"
    index[1] >> write[1]
    speed = p.obj("expr 1 - exp(-$f2 / 4 / $f1 / max($f3, 1e-06))")
    rate = p.obj("samplerate~")
    for inlet, source in ((1, order[0]), (2, smooth[0])):
        both = source >> "t b f"
        both[1] >> speed[inlet]
        both[0] >> rate
    order[0] >> "s $0-frame"
    rate >> speed >> "s $0-speed"
    return p


def bands() -> Patch:
    p = Patch("Gives each bin of the spectrum to a or to b, as the server's mask says.")
    a, b, control, outlet = p.obj("inlet~"), p.obj("inlet~"), p.obj("inlet"), p.obj("outlet~")
    spectrum = a >> p.sub("spectrum", _spectrum())
    b >> spectrum[1]
    spectrum >> outlet
    kind = control >> "route mask frame smooth server-rate"
    mask = kind[0] >> "t b l"
    mask[1] >> "array set $0-mask"
    # The mask ends at half the server's rate, which need not be Pd's.
    bins = mask[0] >> "samplerate~" >> f"expr {2 * (MASK_BINS - 1)} * $f1 / $f2"
    kind[3] >> bins[1]
    bins >> "s $0-bins"
    frame = kind[1] >> p.sub("frame", _frame())
    kind[2] >> frame[1]
    for name, size in (("mask", MASK_BINS), ("ramp", LARGEST_FRAME), ("heard", LARGEST_FRAME)):
        p.obj(f"array define $0-{name} {size}")
    return p
