"""Speed as ratios to baselines measured in the same run, and the quality of the searches. See docs/benchmarks.md."""
