"""Which model to use, as figures and as a report."""

from flask import Response
from marshmallow import fields, validate

from arena.api.common.access import client_address, optional_user, public
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import Id, Ok, Schema, Values, interval_field, notices_field
from arena.api.common.turns import one_at_a_time
from arena.api.ranking.comparison import margin_field
from arena.core.errors import NotFound
from arena.core.notices import records
from arena.decisions.decision import DEFAULT_MARGIN, Decision, decide
from arena.decisions.report.rendering import render
from arena.decisions.sentences import sentences
from arena.stats.selection import Standing

MAX_DECISION_IDS = 200

blueprint = Blueprint(__name__, "/ranking")


def _ids(data_key: str, description: str) -> fields.List[int]:
    length = validate.Length(max=MAX_DECISION_IDS)
    return fields.List(Id(), data_key=data_key, validate=length, metadata={"description": description})


class DecisionQuery(Schema):
    dataset_ids = _ids("datasetId", "May be repeated. By default, all.")
    llm_ids = _ids("llmId", "May be repeated. By default, all that have a score.")
    margin = margin_field(DEFAULT_MARGIN)


class CandidateSchema(Schema):
    llm_id = fields.Integer(attribute="llm.id", data_key="llmId")
    name = fields.String(attribute="llm.name")
    credit = fields.Float()
    interval = interval_field()
    standing = fields.Enum(Standing, by_value=True, attribute="place.standing")
    loss = fields.Float(attribute="place.loss", metadata={"description": "The best score less this one."})
    loss_interval = interval_field(attribute="place.interval")
    more_questions = fields.Integer(attribute="place.more_questions", allow_none=True)
    cost_per_1000 = fields.Float(allow_none=True)
    latency_p50 = fields.Float(allow_none=True, metadata={"description": "Seconds."})
    latency_p95 = fields.Float(allow_none=True)
    run_ids = fields.List(fields.Integer(), data_key="runIds", metadata={"description": "As in `datasets`."})


class DecisionDataset(Schema):
    id = fields.Integer(data_key="datasetId")
    name = fields.String()
    content_size = fields.Integer()


class DecisionSchema(Ok):
    best = fields.Integer(allow_none=True, metadata={"description": "The model with the top score."})
    cheapest = fields.Integer(allow_none=True)
    fastest = fields.Integer(allow_none=True)
    margin = fields.Float()
    sentence = fields.String()
    sentences = notices_field()
    datasets = fields.List(fields.Nested(DecisionDataset))
    data = fields.List(fields.Nested(CandidateSchema), required=True)
    warnings = fields.List(fields.String())
    notices = notices_field()


def described(decision: Decision) -> Values:
    picks = {"best": decision.best, "cheapest": decision.cheapest, "fastest": decision.fastest}
    words = sentences(decision)
    return {name: pick and pick.llm.id for name, pick in picks.items()} | {
        "margin": decision.margin,
        "sentence": " ".join(words),
        "sentences": records(words),
        "datasets": decision.datasets,
        "data": decision.candidates,
        "warnings": decision.warnings,
        "notices": records(decision.warnings),
    }


def _decide(query: Values) -> Decision:
    return decide(optional_user(), **query, address=client_address())


@blueprint.get("/decision")
@public
@blueprint.answer(NotFound, 400)
@blueprint.query(DecisionQuery)
@blueprint.response(200, DecisionSchema)
@one_at_a_time
def decision(query: Values) -> Values:
    """Name the best model, and the cheapest and the fastest that are nearly as good"""
    return described(_decide(query))


@blueprint.get("/report")
@public
@blueprint.answer(NotFound, 400)
@blueprint.query(DecisionQuery)
@blueprint.response(200, {"type": "string"}, content_type="text/html")
@one_at_a_time
def report(query: Values) -> Response:
    """Download the decision as one HTML file"""
    headers = {"Content-Disposition": 'attachment; filename="arena-report.html"'}
    return Response(render(_decide(query)), mimetype="text/html", headers=headers)
