"""Comments, with their replies, likes and dislikes."""

from collections import Counter
from dataclasses import dataclass, replace

from sqlalchemy import func, select

from arena.accounts import audit
from arena.accounts.models import User
from arena.community import topics
from arena.community.models import Comment, Reaction
from arena.community.topics import Kind, Topic
from arena.core.db import db, find, lock
from arena.core.errors import InvalidInput, NotFound, Unauthorized
from arena.core.limits import MINUTE, Limit
from arena.core.paging import Page, paginate

MAX_COMMENT_LENGTH = 1000
PER_USER = Limit("comments", 120, MINUTE, "Too many comments. Wait a minute.")


class NoSuchComment(NotFound):
    default_message = "No such comment."


@dataclass(frozen=True)
class Shown:
    """A comment as one reader sees it."""

    comment: Comment
    author_name: str | None
    likes: int
    dislikes: int
    is_liked: bool
    is_disliked: bool


def add_comment(actor: User, topic: Topic, text: str, respond_to: int | None = None) -> Comment:
    if respond_to is not None:
        parent = find(Comment, respond_to)
        if parent is None or getattr(parent, topics.column(type(topic))) != topic.id:
            raise InvalidInput(f"This {topics.noun(type(topic))} has no such comment.", field="respond_to")
    PER_USER.take(actor.id)
    comment = Comment(author_id=actor.id, text=text, respond_to=respond_to, **topics.pointing_at(topic))
    db.session.add(comment)
    db.session.commit()
    return comment


def list_comments(reader: User, topic: Topic, page: int | None = None, page_size: int = 100) -> Page[Shown]:
    on_topic = select(Comment).filter_by(**topics.pointing_at(topic))
    found = paginate(on_topic.order_by(Comment.id), page, page_size)
    if not found.data:
        return found
    listed = on_topic.where(Comment.id.between(found.data[0].id, found.data[-1].id))
    authors = listed.join(User).with_only_columns(User.id, User.username).distinct()
    names = {row.id: row.username for row in db.session.execute(authors)}
    reactions = listed.join(Reaction).with_only_columns(Reaction.comment_id, Reaction.is_dislike)
    tallies = reactions.add_columns(func.count()).group_by(Reaction.comment_id, Reaction.is_dislike)
    counts = Counter({(row[0], row[1]): row[2] for row in db.session.execute(tallies)})
    own = {(row[0], row[1]) for row in db.session.execute(reactions.where(Reaction.user_id == reader.id))}

    def show(comment: Comment) -> Shown:
        like, dislike = (comment.id, False), (comment.id, True)
        name = names.get(comment.author_id or 0)
        return Shown(comment, name, counts[like], counts[dislike], like in own, dislike in own)

    return replace(found, data=[show(comment) for comment in found.data])


def toggle_reaction(actor: User, kind: Kind, comment_id: int, *, dislike: bool = False) -> bool:
    """Returns whether the reaction now stands. A like takes the place of a dislike, and the reverse."""
    comment = lock(Comment, comment_id)
    if comment is None or getattr(comment, topics.column(kind)) is None:
        raise NotFound(f"No such comment on a {topics.noun(kind)}.")
    earlier = db.session.get(Reaction, (comment_id, actor.id), populate_existing=True)
    stands = earlier is None or earlier.is_dislike != dislike
    if stands:
        db.session.merge(Reaction(comment_id=comment_id, user_id=actor.id, is_dislike=dislike))
    else:
        db.session.delete(earlier)
    db.session.commit()
    return stands


def delete_comment(actor: User, comment_id: int) -> None:
    if (comment := lock(Comment, comment_id)) is None:
        raise NoSuchComment
    if comment.author_id != actor.id:
        if not actor.is_admin:
            raise Unauthorized
        whose = {
            "user_id": comment.author_id or 0,
            "llm_id": comment.llm_id,
            "dataset_id": comment.dataset_id,
        }
        audit.record(actor, "comment.delete", comment_id=comment.id, **whose)
    db.session.delete(comment)
    db.session.commit()
