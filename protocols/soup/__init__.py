"""SoupBinTCP: packets, sequenced streams and the server session, without I/O."""
