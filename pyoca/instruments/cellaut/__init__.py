"""CellAut, the sequencer."""
