"""What the gateways on SoupBinTCP share, so that each of them is layouts plus translation.

A protocol subclasses SoupAccount for its requests and its logins' own reports, and SoupGateway for
the day's messages and for broadcasts.
"""
