"""What an instrument is made of. Nothing here knows of pyo, or of any one instrument."""
