"""The steps of a run: take stored replies, ask for the rest, check them, and store what comes of each."""
