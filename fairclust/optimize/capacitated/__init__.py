"""The searches under overflow, where a plan's trips are those of its least-total assignment."""
