"""Statistics as pure functions: scores and votes go in, estimates with error bars come out."""
