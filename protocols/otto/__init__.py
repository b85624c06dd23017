"""OTTO 3.0, Ouch to Trade Options."""
