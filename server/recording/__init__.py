"""What crossed the wire, and why: kept raw as it happens, and decoded only when it is read."""
