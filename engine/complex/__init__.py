"""Complex orders: strategies, their books, legging, openings and protections."""
