"""The control routes, one subject a module."""
