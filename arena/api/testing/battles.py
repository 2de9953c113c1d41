"""Battles that the client runs by itself."""

from flask import Response
from marshmallow import fields

from arena.api.chat.streams import streamed
from arena.api.common.access import current_user, jwt, optional_user, public
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import MAX_PAGE_SIZE, Id, Ok, Schema, UserId, Values, Whole, listing
from arena.battles import history, reported
from arena.battles.values import Verdict
from arena.battles.vote_files import exports
from arena.core.errors import NotFound
from arena.llms.registry import get_llm

blueprint = Blueprint(__name__, "/testing")
VERDICTS = {1: Verdict.FIRST, 0: Verdict.TIE, -1: Verdict.SECOND}


class Challenger(Schema):
    llm_id = Id(data_key="llmId", required=True)


class Opponent(Ok):
    llm_id = Id(data_key="llmId", metadata={"description": "Absent where there is no other model."})


class BattleReport(Schema):
    llm1 = Id(required=True)
    llm2 = Id(required=True)
    winner = Whole(-1, 1, required=True, metadata={"description": "1: llm1; -1: llm2; 0: a tie."})
    round = Whole(load_default=1)
    result = fields.Raw(load_default=list, allow_none=True, metadata={"description": "Any JSON."})


class BattleHistoryQuery(Schema):
    llm = Id(required=True)
    page = Whole(1, load_default=1, metadata={"description": "Page 1 has the newest."})
    page_size = Whole(1, MAX_PAGE_SIZE, load_default=history.NEWEST)


class PastBattle(BattleReport):
    id = Id()
    user_id = UserId(metadata={"description": "0 for all but admins and the voter."})
    dataset_id = Id(data_key="datasetId", allow_none=True)
    add_time = fields.DateTime()
    source = fields.String()
    rated = fields.Boolean()


@blueprint.post("/battle_match")
@jwt
@blueprint.answer(NotFound, 400)
@blueprint.body(Challenger)
@blueprint.response(200, Opponent)
def battle_match(body: Values) -> Values:
    """Find the opponent nearest in `elo_credit`"""
    opponent = reported.nearest_opponent(get_llm(body["llm_id"]))
    return {"llm_id": opponent} if opponent else {}


@blueprint.post("/battle_result")
@jwt
@blueprint.answer(NotFound, 400)
@blueprint.body(BattleReport)
@blueprint.response(201, Ok)
def battle_result(body: Values) -> Values:
    """Report a battle"""
    first, second, verdict = get_llm(body["llm1"]), get_llm(body["llm2"]), VERDICTS[body["winner"]]
    reported.report(current_user(), first, second, verdict, rounds=body["round"], result=body["result"])
    return {}


@blueprint.post("/battle_history")
@public
@blueprint.answer(NotFound, 400)
@blueprint.body(BattleHistoryQuery)
@blueprint.response(200, listing(PastBattle))
def battle_history(body: Values) -> Response:
    """A model's newest battles, in id order; their texts need a token"""
    page = history.history_page(get_llm(body["llm"]), body["page"], body["page_size"])
    entries = history.history_entries(page.data, optional_user())
    beside = {"message": "ok", "total": page.total, "page": page.page, "page_size": page.page_size}
    return streamed(exports.json_document("data", entries, beside))
