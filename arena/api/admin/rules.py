"""The settings that decide who can see and do what."""

from marshmallow import fields

from arena.accounts.registration import who_may_register
from arena.api.common.access import admin_required, always_public
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import Ok, Values
from arena.core.settings import settings

blueprint = Blueprint(__name__)


class SignInRules(Ok):
    private = fields.Boolean(required=True)
    trust_members = fields.Boolean(required=True)
    who_may_register = fields.String(required=True, metadata={"enum": ["anyone", "invited", "nobody"]})
    require_verified_mobile = fields.Boolean(required=True)


class Rules(SignInRules):
    has_admin_invite_code = fields.Boolean(required=True)
    daily_calls = fields.Integer(required=True)
    guest_daily_calls = fields.Integer(required=True)
    storage_mb = fields.Integer(required=True)


@blueprint.get("/user/rules")
@always_public
@blueprint.response(200, SignInRules)
def sign_in_rules() -> Values:
    """What a sign-in or profile page has to ask for"""
    return _rules()


@blueprint.get("/admin/rules")
@admin_required
@blueprint.response(200, Rules)
def rules() -> Values:
    """Who can see and do what"""
    return _rules()


def _rules() -> Values:
    """The schemas choose what is shown."""
    derived = {
        "who_may_register": who_may_register(),
        "has_admin_invite_code": bool(settings().admin_invite_code),
    }
    return vars(settings()) | derived
