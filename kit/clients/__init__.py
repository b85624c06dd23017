"""Small blocking clients, one for each protocol."""
