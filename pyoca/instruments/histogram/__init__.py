"""HistogramSynth, spectra from a grid's histogram."""
