"""The matching engine: commands and a time in, events out. Internal."""
