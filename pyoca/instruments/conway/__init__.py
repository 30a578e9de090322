"""SpectralConway, a Game of Life over partials."""
