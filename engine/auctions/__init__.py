"""Auctions: the Price Improvement Mechanism and complex order exposure."""
