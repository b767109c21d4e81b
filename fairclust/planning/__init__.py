"""A planner's work: the question, the options that answer it, and what their figures show."""
