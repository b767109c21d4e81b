"""Proofs where centers may go anywhere on a line or in a plane."""
