"""Typed settings, their loader and the built-in exchange. Internal."""
