"""Trouble made on purpose for one login, to see how its client copes."""
