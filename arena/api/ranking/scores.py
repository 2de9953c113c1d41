"""Reading, entering and clearing scores."""

from itertools import chain

from flask import Response

from arena.api.common.access import admin_required, current_user, jwt, public
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import Ok, PageQuery, Values, listing
from arena.api.ranking import scores_schemas as schemas
from arena.api.ranking.scores_cache import cached_reply, tagged_reply
from arena.core.errors import NotFound
from arena.core.paging import Page
from arena.core.settings import settings
from arena.leaderboard import cells, scoring, table
from arena.leaderboard.kept_rows import kept_rows
from arena.leaderboard.models import Entry

blueprint = Blueprint(__name__, "/ranking")


@blueprint.get("/list")
@public
@blueprint.query(PageQuery)
@blueprint.response(200, listing(schemas.CellSchema))
def list_cells(query: Values) -> Response:
    """List every model's cell on every dataset"""

    def build() -> Values:
        grid = list(chain.from_iterable(kept_rows(cells.model_rows(), cells.dataset_rows())))
        page, size = (query["page"], query["page_size"]) if "page" in query else (1, len(grid))
        return {
            "data": grid[(page - 1) * size : page * size],
            "total": len(grid),
            "page": page,
            "page_size": size,
        }

    return tagged_reply(build()) if "page" in query else cached_reply("list", cells.stamp(), build)


@blueprint.post("/retrieve")
@public
@blueprint.answer(NotFound, 400)
@blueprint.body(schemas.CellKey)
@blueprint.response(200, schemas.OneCell)
def retrieve(body: Values) -> cells.CellView:
    """Read one cell"""
    return cells.get_cell(**body)


@blueprint.post("/list_selected_credit")
@public
@blueprint.answer(NotFound, 400)
@blueprint.body(schemas.Selection)
@blueprint.response(200, listing(schemas.SelectedCell))
def list_selected(body: Values) -> Response:
    """List one model's or one dataset's cells, with names"""
    return tagged_reply({"data": table.named_cells(**body)})


@blueprint.get("/history")
@public
@blueprint.answer(NotFound, 400)
@blueprint.query(schemas.HistoryQuery)
@blueprint.response(200, listing(schemas.HistoryEntry))
def history(query: Values) -> Page[Entry]:
    """List everything that has scored or cleared a cell"""
    return cells.history(**query)


@blueprint.post("/update")
@jwt
@blueprint.answer(NotFound, 400)
@blueprint.body(schemas.NewScore)
@blueprint.response(200, Ok)
def update(body: Values) -> Values:
    """Score a model on a subjective dataset or, as an admin, on any"""
    scoring.enter_score(current_user(), **body)
    return {}


@blueprint.post("/clear")
@admin_required
@blueprint.answer(NotFound, 400)
@blueprint.body(schemas.CellKey)
@blueprint.response(200, Ok)
def clear(body: Values) -> Values:
    """Empty a cell and cancel its active run"""
    scoring.clear(current_user(), **body)
    return {}


@blueprint.get("/average/<id:row_id>")
@public
@blueprint.answer(NotFound, 400)
@blueprint.query(schemas.AverageQuery)
@blueprint.response(200, schemas.Average)
def average(query: Values, row_id: int) -> Response:
    """Read a dataset's or a model's average"""
    return tagged_reply({"average": cells.average(_axis(query), row_id)})


@blueprint.get("/average_list")
@public
@blueprint.query(schemas.AverageQuery)
@blueprint.response(200, schemas.Averages)
def average_list(query: Values) -> Response:
    """List each dataset's or each model's average"""
    axis = _axis(query)

    def build() -> Values:
        averages = cells.averages(axis)
        return {"data": list(averages.values()), "ids": list(averages)}

    return cached_reply(f"averages by {axis}", cells.stamp(), build)


def _axis(query: Values) -> cells.Axis:
    return "llm" if query.get("by", settings().average_by) == "llm" else "dataset"
