"""Run a script with no sound card. Where it opens pyo's window, record some seconds instead."""

import itertools
import logging
import runpy
import sys

import pyo

SECONDS = 6
_takes = itertools.count(1)


class Server(pyo.Server):
    def __init__(self, *arguments, audio="manual", **named):
        super().__init__(*arguments, audio="offline" if audio == "offline" else "manual", **named)
        self.deactivateMidi()

    def gui(self, *arguments, **named):
        self.recordOptions(filename=f"heard-{next(_takes)}.wav", sampletype=3)
        if not self.getIsStarted():
            self.start()
        self.recstart()
        self.addMidiEvent(0x90, 57, 100)  # a key goes down, for scripts that wait for one
        for _ in range(round(SECONDS * self.getSamplingRate() / self.getBufferSize())):
            self.process()
        self.recstop()


if __name__ == "__main__":
    pyo.Server = Server
    logging.basicConfig()  # so that an error on the audio thread shows as ERROR
    sys.argv = sys.argv[1:]
    runpy.run_path(sys.argv[0], run_name="__main__")
