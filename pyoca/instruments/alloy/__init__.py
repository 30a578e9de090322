"""Alloy, the spectral blender."""
