"""What the paper proves, the instances that it builds, and its experiments."""
