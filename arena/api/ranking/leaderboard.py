"""The whole leaderboard."""

from flask import Response

from arena.api.common.access import public
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import Values
from arena.api.ranking import leaderboard_schemas as schemas
from arena.api.ranking.arena import ArenaRating
from arena.api.ranking.scores_cache import cached_reply
from arena.battles.ratings import arena_ratings
from arena.core.errors import NotFound
from arena.datasets.catalog import get_dataset
from arena.leaderboard import cells
from arena.leaderboard.table import build_table

blueprint = Blueprint(__name__, "/ranking")


@blueprint.get("/leaderboard")
@public
@blueprint.answer(NotFound, 400)
@blueprint.query(schemas.LeaderboardQuery)
@blueprint.response(200, schemas.Leaderboard)
def leaderboard(query: Values) -> Response:
    """Read every model's scores, average and arena rating"""
    stamp, models, datasets = cells.stamp(), cells.model_rows(), cells.dataset_rows()
    ratings = [row for row in arena_ratings() if row.votes]
    only = {get_dataset(dataset_id).id for dataset_id in set(query["dataset_ids"])}

    def build() -> Values:
        schema = ArenaRating()
        return build_table(models, datasets, {row.llm_id: schema.dump(row) for row in ratings}, only)

    name = "part of the leaderboard" if only else "leaderboard"
    return cached_reply(name, (stamp, models, datasets, ratings, only), build)
