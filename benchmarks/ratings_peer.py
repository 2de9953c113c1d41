"""Times arena-rank on the Chatbot Arena votes. `ratings_speed` runs this in that package's own venv."""

import json
import statistics
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
from arena_rank.models.bradley_terry import BradleyTerry
from arena_rank.utils.data_utils import PairDataset


def main() -> None:
    data = json.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))
    counts = np.array(data["Y"])
    pairs = np.array(data["models"], dtype=object)[np.repeat(data["X"], counts.sum(axis=1), axis=0)]
    winners = np.repeat(np.tile(["model_a", "model_b", "tie", "both_bad"], len(counts)), counts.ravel())
    votes = pd.DataFrame({"model_a": pairs[:, 0], "model_b": pairs[:, 1], "winner": winners})

    # The same table each time, since one more row would have JAX compile again. The first pass warms it.
    totals, fits = [], []
    for _ in range(4):
        start = time.perf_counter()
        dataset = PairDataset.from_pandas(votes)
        dataset.opt_weights.block_until_ready()
        counted = time.perf_counter()
        result = BradleyTerry(len(dataset.competitors)).compute_ratings_and_cis(dataset)
        result["rating_upper"].block_until_ready()
        totals.append(time.perf_counter() - start)
        fits.append(time.perf_counter() - counted)
    ratings = dict(zip(result["competitors"], result["ratings"].tolist(), strict=True))
    timings = {"total": statistics.median(totals[1:]), "fit": statistics.median(fits[1:])}
    print(json.dumps({**timings, "ratings": ratings}))


if __name__ == "__main__":
    main()
