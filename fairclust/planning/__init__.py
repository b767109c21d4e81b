"""Searches over whole plans: the cheapest, the fairest, and the frontier between them."""
