"""The control API: JSON over HTTP, to watch and steer the exchange."""
