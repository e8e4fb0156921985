"""Speed and memory, as ratios measured in one run, on made-up data: ``python -m benchmarks``."""
