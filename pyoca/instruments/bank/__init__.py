"""CAOscBank, the oscillator bank."""
