"""The audit record."""

from marshmallow import fields

from arena.accounts import audit
from arena.accounts.models import AuditEntry
from arena.api.common.access import admin_required
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import Id, Name, PageQuery, Schema, UserId, Values, Whole, listing
from arena.core.paging import Page

blueprint = Blueprint(__name__, "/admin")


class AuditQuery(PageQuery):
    page = Whole(1, load_default=1)
    action = Name(metadata={"description": "Only entries of this kind, such as `cell.clear`."})
    newest_first = fields.Boolean()


class AuditEntrySchema(Schema):
    id = Id(required=True)
    actor = UserId(attribute="actor_id", required=True)
    actor_name = fields.String(attribute="actor.username", dump_default=None, allow_none=True)
    action = fields.String(required=True)
    detail = fields.Dict(required=True)
    add_time = fields.DateTime(required=True)


@blueprint.get("/audit")
@admin_required
@blueprint.query(AuditQuery)
@blueprint.response(200, listing(AuditEntrySchema))
def read(query: Values) -> Page[AuditEntry]:
    """What admins cleared, changed and deleted"""
    return audit.entries(**query)
