"""Continuous trading in single series: orders, stops, quotes and the away market."""
