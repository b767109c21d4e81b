"""The instance, the plan, and how a plan serves people: checked once, then frozen."""
