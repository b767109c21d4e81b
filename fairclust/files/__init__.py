"""Reading users' files, and writing instances and results."""
