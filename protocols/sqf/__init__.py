"""SQF 9.0, the Specialized Quote Interface."""
