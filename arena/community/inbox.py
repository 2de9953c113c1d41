"""Messages between members, to the admins, and from the service."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import ColumnElement, delete, exists, func, insert, select, update

from arena.accounts.models import User
from arena.community.models import InboxMessage, Receipt
from arena.community.reports import readable_contents
from arena.core.db import db, find
from arena.core.errors import InvalidInput, NotFound, TooLarge, Unauthorized
from arena.core.limits import DAY, MINUTE, Limit
from arena.core.paging import Page

MAX_FILE_BYTES = 10 * 2**20
MAX_FILE_NAME_LENGTH = 120
PER_USER = Limit("messages", 120, MINUTE, "Too many messages. Wait a minute.")
FILE_BYTES_PER_USER = Limit("attached bytes", 200 * 2**20, DAY, "You may attach 200 MB in a day.")


class NoSuchMessage(NotFound):
    default_message = "No such message."


@dataclass(frozen=True)
class Attachment:
    name: str
    data: bytes


@dataclass(frozen=True)
class Draft:
    kind: str
    text: str = ""
    content: dict[str, Any] = field(default_factory=dict)
    attachment: Attachment | None = None


@dataclass(frozen=True)
class Received:
    message: InboxMessage
    is_read: bool
    content: dict[str, Any]


def send(actor: User, draft: Draft, user_ids: Collection[int]) -> InboxMessage:
    """User 0 is skipped: clients tell a comment's author of a reply, even one who has since left."""
    message = _compose(actor, draft)
    readers = hold_users(User.id.in_(user_ids))
    if unknown := set(user_ids) - {0, *readers}:
        raise InvalidInput(f"There is no user {min(unknown)}.", field="target")
    deliver(message, readers)
    db.session.commit()
    return message


def send_to_admins(actor: User, draft: Draft) -> InboxMessage:
    message = _compose(actor, draft)
    deliver(message, hold_users(User.is_admin.is_(True)))
    db.session.commit()
    return message


def hold_users(condition: ColumnElement[bool]) -> list[int]:
    """The users' ids. PostgreSQL keeps them from deletion until the commit, so a delivery cannot fail."""
    held = select(User.id).where(condition).order_by(User.id).with_for_update(read=True, key_share=True)
    return list(db.session.scalars(held))


def deliver(message: InboxMessage, user_ids: Collection[int]) -> None:
    """The caller commits."""
    db.session.add(message)
    db.session.flush()
    if user_ids:
        receipts = [{"user_id": user_id, "message_id": message.id} for user_id in user_ids]
        db.session.execute(insert(Receipt), receipts)


def received(user: User, page: int, page_size: int) -> Page[Received]:
    """Page 1 holds the newest messages. Within a page they are in id order."""
    theirs = Receipt.user_id == user.id
    total = db.session.scalar(select(func.count()).where(theirs)) or 0
    newest = select(InboxMessage, Receipt.is_read).join(Receipt).where(theirs)
    newest = newest.order_by(Receipt.message_id.desc()).limit(page_size).offset((page - 1) * page_size)
    found = db.session.execute(newest).all()
    contents = readable_contents([message for message, _ in found])
    rows = [
        Received(message, is_read, content)
        for (message, is_read), content in zip(found, contents, strict=True)
    ]
    return Page(rows[::-1], total, page, page_size)


def count_unread(user: User) -> int:
    return db.session.scalar(select(func.count()).where(Receipt.user_id == user.id, ~Receipt.is_read)) or 0


def mark_read(user: User, message_id: int) -> None:
    mark = update(Receipt).filter_by(user_id=user.id, message_id=message_id).values(is_read=True)
    if db.session.scalar(mark.returning(Receipt.message_id)) is None:
        raise Unauthorized if find(InboxMessage, message_id) else NoSuchMessage
    db.session.commit()


def discard(user: User, message_id: int) -> None:
    """Take a message out of one inbox. It goes, with its file, once it is in none."""
    if find(InboxMessage, message_id) is None:
        raise NoSuchMessage
    if (receipt := db.session.get(Receipt, (user.id, message_id))) is None:
        raise Unauthorized
    db.session.delete(receipt)
    is_kept = exists().where(Receipt.message_id == message_id)
    db.session.execute(delete(InboxMessage).where(InboxMessage.id == message_id, ~is_kept))
    db.session.commit()


def attachment(user: User, message_id: int) -> Attachment:
    """For the author and the recipients alone; being an admin is not enough."""
    if (message := find(InboxMessage, message_id)) is None:
        raise NoSuchMessage
    if message.author_id != user.id and db.session.get(Receipt, (user.id, message_id)) is None:
        raise Unauthorized
    if message.file_name is None or message.file is None:
        raise NotFound("This message has no file.")
    return Attachment(message.file_name, message.file)


def _compose(actor: User, draft: Draft) -> InboxMessage:
    if not (draft.text.strip() or draft.content or draft.attachment):
        raise InvalidInput("A message needs msg, msg_content or a file.", field="msg")
    message = InboxMessage(author_id=actor.id, kind=draft.kind, text=draft.text, content=draft.content)
    PER_USER.take(actor.id)
    if draft.attachment:
        if len(draft.attachment.data) > MAX_FILE_BYTES:
            raise TooLarge(f"An attachment may take at most {MAX_FILE_BYTES // 2**20} MB.")
        FILE_BYTES_PER_USER.take(actor.id, len(draft.attachment.data))
        message.file_name, message.file = _plain_name(draft.attachment.name), draft.attachment.data
    return message


def _plain_name(sent: str) -> str:
    """Without folders, and without the invisible characters that can disguise an extension."""
    name = "".join(filter(str.isprintable, re.split(r"[/\\]", sent)[-1]))
    return name[-MAX_FILE_NAME_LENGTH:].strip(". ") or "attachment"
