"""An instrument's cells above the spectrogram of its sound."""
