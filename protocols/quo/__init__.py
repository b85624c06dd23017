"""QUO, Quote Using Orders, in layouts of our own."""
