"""Racing models on a dataset."""

from marshmallow import fields, validate

from arena.api.common.access import current_user, jwt, public
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import Id, Ok, Schema, UserId, Values, Whole, listing, notices_field
from arena.api.common.turns import one_at_a_time
from arena.core.errors import NotFound
from arena.core.notices import records
from arena.races import control
from arena.races.models import Race

blueprint = Blueprint(__name__, "/testing")


def _about(description: str) -> dict[str, str]:
    return {"description": description}


class RaceQuery(Schema):
    dataset_id = Id(data_key="datasetId", required=True)


class RaceRequest(RaceQuery):
    llm_ids = fields.List(
        Id(), data_key="llmIds", required=True, validate=validate.Length(2, control.MAX_MODELS)
    )
    seed = Whole(metadata=_about("Of the shuffle."))
    reuse = fields.Boolean(metadata=_about("Take stored replies where there are any."))


class EntrantSchema(Schema):
    llm_id = fields.Integer(attribute="run.llm_id", data_key="llmId")
    llm_name = fields.String(attribute="run.llm.name")
    run_id = fields.Integer(data_key="runId")
    standing = fields.String(metadata=_about("`remaining`, `dropped`, or `withdrawn` if its run fell short."))
    questions = fields.Integer(attribute="run.completed", metadata=_about("How many it has been asked."))
    credit = fields.Float(attribute="run.credit", allow_none=True, metadata=_about("On those questions."))
    calls = fields.Integer()


class RaceSchema(Schema):
    id = fields.Integer(data_key="raceId")
    dataset_id = fields.Integer(data_key="datasetId")
    dataset_name = fields.String()
    author_id = UserId(data_key="author")
    status = fields.String(metadata=_about("`running`, `done`, `failed` or `cancelled`."))
    remaining = fields.List(fields.Integer(), metadata=_about("The models that are not shown to be beaten."))
    best = fields.Integer(allow_none=True, metadata=_about("The highest score among them, once it is done."))
    calls = fields.Integer(metadata=_about("The questions asked of all models, without those reused."))
    full_calls = fields.Integer(metadata=_about("What testing each on every question would take."))
    size = fields.Integer()
    asked = fields.Integer(metadata=_about("The questions of this round and those before it."))
    entrants = fields.List(fields.Nested(EntrantSchema), data_key="data")
    warnings = fields.List(fields.String())
    notices = notices_field()
    add_time = fields.DateTime()


class RaceReply(Ok, RaceSchema):
    pass


@blueprint.post("/race")
@jwt
@blueprint.answer(NotFound, 400)
@blueprint.body(RaceRequest)
@blueprint.response(200, RaceReply)
@one_at_a_time
def start(body: Values) -> Values:
    """Ask models the same shuffled questions, and stop asking those that are surely beaten"""
    return described(control.start(current_user(), **body))


@blueprint.get("/races")
@public
@blueprint.query(RaceQuery)
@blueprint.response(200, listing(RaceSchema))
def list_races(query: Values) -> Values:
    """A dataset's newest races"""
    return {"data": [described(race) for race in control.list_races(**query)]}


@blueprint.get("/race/<id:race_id>")
@public
@blueprint.response(200, RaceReply)
def retrieve(race_id: int) -> Values:
    """Who remains in a race, and the calls that it has made"""
    return described(control.get_race(race_id))


@blueprint.post("/race/<id:race_id>/cancel")
@jwt
@blueprint.response(200, RaceReply)
def cancel(race_id: int) -> Values:
    """Stop a race and keep its replies"""
    return described(control.cancel(current_user(), race_id))


def described(race: Race) -> Values:
    return {name: getattr(race, name, None) for name in RaceSchema().fields} | {
        "dataset_name": race.dataset.name,
        "remaining": [entrant.run.llm_id for entrant in race.remaining],
        "best": race.best and race.best.run.llm_id,
        "notices": records(race.warnings),
    }
