"""What the server refuses to go beyond. docs/osc.md has the same table."""

from pyoca.engine.remote import MOST_VOICES

OBJECTS = 32
SIZE = 4_096  # cells on a ring, rows of a board, bins, and items in a list
GRID_CELLS = 256 * 256
TEXT = 4_096  # characters in one argument
STORED = 16  # snapshots in memory, for each object
FILE_SECONDS = 120
FILES_SECONDS = 600  # over all objects, and counting each channel
TEXT_FILE_BYTES = 2**20
SAVED_STEPS = 4_096  # over all the tracks of `save_midi`

# Shares of one core, as `pyoca.osc.work` estimates them.
WORK = 0.5  # to run every object and feed its watchers
MESSAGE_WORK = 0.25  # to carry out messages in the audio callback
BURST_SECONDS = 0.002  # of work at once: in one generation, one message or one bundle

ARGUMENTS = 2 * SIZE + 64
WORDS = 4 * SIZE  # in a message that comes in parts
BUNDLE_MESSAGES = 128
BUNDLE_DEPTH = 8
SCHEDULED = 256  # bundles that wait for their time
AHEAD_SECONDS = 60
QUEUED_PACKETS = 8_192
QUEUED_BYTES = 2**22
QUEUED_GENERATIONS = 1_024
QUEUED_REPLIES = 8_192

CLIENTS = 256
WATCHERS = 128  # pairs of a client and an object
QUIET_SECONDS = 5  # after which a kept object ends, and a watcher may lose its place
PARKED_SECONDS = 600  # for which the objects of a client that has fallen silent wait for it
VOICES = MOST_VOICES
