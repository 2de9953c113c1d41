"""What the benchmarks share: a fast provider, a running service, the peers' venvs, and the report."""
