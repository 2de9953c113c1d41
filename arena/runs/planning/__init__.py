"""What a request to test would ask, pair by pair, before anything is spent."""

from arena.runs.planning.plan import Options, Pair, Plan, Planned, Skipped
from arena.runs.planning.planner import ALREADY_ACTIVE, DEFAULT_SHOTS, plan_runs, select_pairs

__all__ = [
    "ALREADY_ACTIVE",
    "DEFAULT_SHOTS",
    "Options",
    "Pair",
    "Plan",
    "Planned",
    "Skipped",
    "plan_runs",
    "select_pairs",
]
