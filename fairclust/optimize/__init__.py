"""Searches over whole plans, and their proofs."""
