"""The Top of Market and Trade feeds 2.1, over SoupBinTCP."""
