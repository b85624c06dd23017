"""QUO, the port on which NOM's market makers quote using orders.

Nasdaq's field tables were not available, so the layouts and most of the behaviour are mockpit's.
"""
