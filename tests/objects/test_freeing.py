"""An object is never freed and played at once."""

import gc
import sys

from pyoca import CAOscBank
from pyoca.objects import housekeeping


def test_a_short_switch_interval_rests_while_something_is_freed():
    class Witness:
        def tidy(self):
            seen.append(sys.getswitchinterval())
            return True

    seen, usual = [], sys.getswitchinterval()
    try:
        sys.setswitchinterval(1e-4)
        short = sys.getswitchinterval()
        housekeeping.untidy.add(Witness())
        housekeeping.sweep()
        assert seen[0] > 0.004
        assert sys.getswitchinterval() == short
    finally:
        sys.setswitchinterval(usual + 5e-7)


def test_no_collection_can_begin_while_the_audio_thread_is_looked_at(monkeypatch):
    frames, was_enabled = sys._current_frames, []
    monkeypatch.setattr(housekeeping, "audio_thread", None)
    monkeypatch.setattr(
        sys, "_current_frames", lambda: was_enabled.append(gc.isenabled()) or frames()
    )
    housekeeping._is_in_a_block()
    assert set(was_enabled) == {False}
    assert gc.isenabled()


def test_a_block_leaves_alone_an_object_that_another_thread_is_closing(server):
    bank = CAOscBank()
    bridge, stream = bank._bridge, bank[0]
    del bank, stream  # the stream has kept it from being freed at once
    with bridge._lock:
        server.process()
        assert bridge.is_playing
    server.process()
    assert not bridge.is_playing
