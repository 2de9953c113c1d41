"""Each module is one benchmark, run as `python -m benchmarks.NAME`; it prints figures beside targets."""
