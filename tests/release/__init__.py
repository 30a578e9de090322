"""What was released as 0.1.0, in commit 7ed84a4. Later versions may only add to it.

`record.py` made the data from that commit. Never make it from another.
"""

from pathlib import Path

SURFACE = Path(__file__).with_name("surface.json")
SOUNDS = Path(__file__).with_name("sounds.npz")
