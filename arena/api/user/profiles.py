"""Reading, changing and deleting an account."""

from datetime import UTC, datetime
from functools import partial

from marshmallow import fields

from arena.accounts import passwords, users
from arena.accounts.identifiers import mask_email, mask_mobile
from arena.accounts.models import User
from arena.accounts.proof import require_proof
from arena.api.common.access import client_address, current_user, jwt, optional_user, public, sent_token
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import Id, Name, Ok, Schema, Upload, Values
from arena.api.media import image_url
from arena.api.user.schemas import Digits, Email, Password
from arena.core.errors import InvalidInput
from arena.core.images import MAX_IMAGE_BYTES

blueprint = Blueprint(__name__, "/user")


class ProfileChange(Schema):
    username = Name()
    password = Password()
    mobile = Digits()
    email = Email(allow_none=True, metadata={"description": "null removes it."})
    current_password = Password(
        metadata={"description": "The caller's own, where the instance asks for proof."}
    )
    verify_code = Digits(
        6, metadata={"description": "Or a code sent to the caller's number or verified address."}
    )


class _MobileOrBlank(Digits):
    """An account that an operator made may have no number, and its profile must be fit to send back."""

    def _deserialize(self, value: object, attr: str | None, data: object, **kwargs: object) -> str:
        return "" if value == "" else super()._deserialize(value, attr, data, **kwargs)


class WholeProfile(ProfileChange):
    username = Name(required=True)
    password = Password(required=True)
    mobile = _MobileOrBlank(required=True)


class MaskedPassword(Ok):
    password = fields.String(dump_default=passwords.MASK)


class Profile(MaskedPassword):
    id = Id(required=True)
    username = fields.String(required=True)
    mobile = fields.String(required=True, metadata={"description": "Masked for others; empty if none."})
    email = fields.String(required=True, metadata={"description": "Masked for others; empty if none."})
    email_verified = fields.Boolean(metadata={"description": "Only for the owner and admins."})
    avatar = fields.Url(required=True)
    is_admin = fields.Boolean(required=True)
    add_time = fields.DateTime(required=True)


class ByName(Schema):
    username = Name(required=True)


class AvatarUpload(Schema):
    avatar = Upload()
    file = Upload(metadata={"description": "Another name for `avatar`."})


@blueprint.get("/retrieve/<id:user_id>")
@public
@blueprint.response(200, Profile)
def retrieve(user_id: int) -> Values:
    """A user; 0 stands in for deleted and unknown authors"""
    return _profile(users.get_user(user_id) if user_id else _nobody())


@blueprint.post("/find_user_by_name")
@public
@blueprint.body(ByName)
@blueprint.response(200, Profile)
def find_by_name(body: Values) -> Values:
    """A user, by name"""
    return _profile(_nobody() if body["username"] == users.NOBODY else users.get_user_by_name(**body))


@blueprint.get("/retrieve_password")
@jwt
@blueprint.response(200, MaskedPassword)
def retrieve_password() -> Values:
    """Only a mask, since passwords are hashed"""
    return {}


@blueprint.put("/update/<id:user_id>")
@jwt
@blueprint.body(WholeProfile)
@blueprint.response(200, Profile)
def replace(body: Values, user_id: int) -> Values:
    """Change an account: one's own, or any as admin"""
    return _update(body, user_id)


@blueprint.patch("/update/<id:user_id>")
@jwt
@blueprint.body(ProfileChange)
@blueprint.response(200, Profile)
def update(body: Values, user_id: int) -> Values:
    """Change part of an account: one's own, or any as admin"""
    return _update(body, user_id)


@blueprint.post("/update_avatar/<id:user_id>")
@jwt
@blueprint.upload(AvatarUpload, max_bytes=MAX_IMAGE_BYTES)
@blueprint.response(200, Profile)
def update_avatar(form: Values, user_id: int) -> Values:
    """Set an avatar: one's own, or any as admin"""
    return _set_avatar(form, user_id)


@blueprint.post("/update_avatar")
@jwt
@blueprint.upload(AvatarUpload, max_bytes=MAX_IMAGE_BYTES)
@blueprint.response(200, Profile)
def update_own_avatar(form: Values) -> Values:
    """Set one's own avatar"""
    return _set_avatar(form, current_user().id)


@blueprint.route("/delete/<id:user_id>", methods=["POST", "DELETE"])
@jwt
@blueprint.response(200, Ok)
def delete(user_id: int) -> Values:
    """Delete an account: one's own, or any as admin"""
    users.delete_user(current_user(), user_id)
    return {}


def _update(body: Values, user_id: int) -> Values:
    actor = current_user()
    prove = partial(
        require_proof, actor, body.get("current_password"), body.get("verify_code"), client_address()
    )
    return _profile(users.update_user(actor, user_id, body, keep_token=sent_token(), prove=prove))


def _set_avatar(form: Values, user_id: int) -> Values:
    if (upload := form.get("avatar", form.get("file"))) is None:
        users.get_user(user_id)
        raise InvalidInput("Send an image as the form's part `avatar`.", field="avatar")
    return _profile(users.set_avatar(current_user(), user_id, upload.read()))


def _nobody() -> User:
    return User(
        id=0,
        username=users.NOBODY,
        is_admin=False,
        email_verified=False,
        add_time=datetime.fromtimestamp(0, UTC),
    )


def _profile(user: User) -> Values:
    if is_manager := users.may_manage(optional_user(), user):
        mobile, email = user.mobile, user.email
    else:
        mobile = user.mobile_key and mask_mobile(user.mobile_key)
        email = user.email_key and mask_email(user.email_key)
    return {
        "id": user.id,
        "username": user.username,
        # Empty and not null, since clients cut up the number without looking.
        "mobile": mobile or "",
        "email": email or "",
        **({"email_verified": user.email_verified} if is_manager else {}),
        "avatar": image_url(user.avatar_key),
        "is_admin": user.is_admin,
        "add_time": user.add_time,
    }
