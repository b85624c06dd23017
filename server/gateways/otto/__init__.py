"""OTTO 3.0, the binary order entry port of MRX."""
