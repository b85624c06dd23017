"""Fixed-width message layouts, each declared once.

`fields` reads a declaration, `records` turns it into a layout, `catalogue` gathers a protocol's
layouts. Two codecs derive from a layout and take and give the same values: `packing` (struct, for
hot messages) and `codec` (construct, for clients and decoding). `tables` prints the docs' pages.
"""
