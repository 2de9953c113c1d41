"""How a dataset's rows are asked, and the checks that a reply must pass."""

from typing import Any

from marshmallow import INCLUDE, fields, post_load

from arena.api.common.access import current_user, jwt, optional_user, public
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import Ok, Schema, Values, listing, notices_field
from arena.api.common.turns import one_at_a_time
from arena.api.dataset.schemas import DatasetMessage
from arena.checks import describe_checks
from arena.core.notices import records
from arena.core.settings import settings
from arena.datasets import recipes

blueprint = Blueprint(__name__, "/dataset")


def _text(description: str) -> fields.String:
    return fields.String(metadata={"description": description})


class RecipeFields(Schema):
    system = _text("The system prompt.")
    template = _text("The user's message. Any column can be a placeholder, as in `{customer}`.")
    checks = fields.List(
        fields.Raw(), metadata={"description": "Objects with a `type`; see /dataset/checks."}
    )
    judgeId = fields.Raw(metadata={"type": "integer", "description": "Absent: the marked judge."})
    rubric = _text("Replaces ours, for open prompts.")
    unsure = _text("`judge`: the judge settles what the rules cannot.")
    tools = fields.Raw(load_only=True, metadata={"description": "Short for this setting of `tool-calls`."})
    answer = _text("The column that holds the key, where the file was not read that way.")


class RecipeReply(Ok, RecipeFields):
    version_id = fields.Integer()
    subjective = fields.Boolean()
    inferred = fields.Boolean(metadata={"description": "Arena chose the checks."})
    placeholders = fields.List(fields.String())
    suggested_recipe = fields.Dict(allow_none=True)
    warnings = fields.List(fields.String())
    notices = notices_field()
    prompts = fields.List(
        fields.List(fields.Nested(DatasetMessage)),
        metadata={"description": "The first rows' exact messages."},
    )


class RecipeBody(RecipeFields):
    """A mistyped key would leave a check out unnoticed, so only what we sent ourselves is passed over."""

    class Meta:
        unknown = INCLUDE

    @post_load
    def _without_our_own(self, values: Values, **_: Any) -> Values:
        ours = RecipeReply().fields.keys() - self.fields.keys()
        return {key: value for key, value in values.items() if key not in ours}


class CheckSetting(Schema):
    name = fields.String()
    form = _text("How to ask for it: `text`, `long-text`, `list`, `number`, `range`, `boolean` or `json`.")
    description = fields.String()
    required = fields.Boolean()


class CheckSchema(Schema):
    type = fields.String()
    description = _text("When a reply passes. `not-` before the type turns that round.")
    judged = fields.Boolean()
    admins_only = fields.Boolean()
    obstacle = fields.String(allow_none=True, metadata={"description": "Why it cannot be carried out here."})
    settings = fields.List(fields.Nested(CheckSetting))


@blueprint.get("/checks")
@public
@blueprint.response(200, listing(CheckSchema))
def list_checks() -> Values:
    """The checks that a recipe can name, with their settings"""
    return {"data": describe_checks(settings())}


@blueprint.get("/recipe/<id:dataset_id>")
@public
@blueprint.response(200, RecipeReply)
def retrieve(dataset_id: int) -> Values:
    """The recipe in force, and the prompts that it makes"""
    return _reply(recipes.get_recipe(optional_user(), dataset_id))


@blueprint.put("/recipe/<id:dataset_id>")
@jwt
@blueprint.body(RecipeBody, unknown=INCLUDE)
@blueprint.response(200, RecipeReply)
@one_at_a_time
def replace(body: Values, dataset_id: int) -> Values:
    """Replace the recipe, as the author or an admin; a change is a new version"""
    return _reply(recipes.set_recipe(current_user(), dataset_id, body))


@blueprint.post("/recipe/<id:dataset_id>/preview")
@jwt
@blueprint.body(RecipeBody, unknown=INCLUDE)
@blueprint.response(200, RecipeReply)
@one_at_a_time
def preview(body: Values, dataset_id: int) -> Values:
    """Check a recipe against every row and show its prompts, storing nothing"""
    return _reply(recipes.preview_recipe(current_user(), dataset_id, body))


def _reply(shown: recipes.Shown) -> Values:
    return vars(shown) | shown.recipe | {"notices": records(shown.warnings)}
