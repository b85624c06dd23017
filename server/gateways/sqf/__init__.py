"""SQF 9.0: market makers' quotes, sweeps and risk settings in, notifications out."""
