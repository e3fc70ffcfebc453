"""One answer for an interval: summaries, executors and checkpoints."""
