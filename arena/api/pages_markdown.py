"""Markdown from a model, as HTML that is safe to put in a page."""

import re
from functools import cache
from typing import TYPE_CHECKING

from marshmallow import fields

from arena.api.common.access import current_user, jwt
from arena.api.common.blueprint import Blueprint
from arena.api.common.schemas import Ok, Schema, Text, Values
from arena.core.errors import TooLarge
from arena.core.limits import MINUTE, Limit

if TYPE_CHECKING:
    from markdown_it import MarkdownIt
    from markdown_it.rules_block import StateBlock
    from markdown_it.token import Token

MAX_LENGTH = 50_000
MAX_BLOCK_TOKENS = 30_000
# The time that a run of brackets takes grows with this.
MAX_NESTING = 20
CHARACTERS_PER_USER = Limit("markdown", 1_000_000, MINUTE, "Too much Markdown to render. Wait a minute.")
_WEB_OR_MAIL = re.compile(r"https?://|mailto:", re.IGNORECASE)

blueprint = Blueprint(__name__)


class MarkdownSource(Schema):
    text = Text(MAX_LENGTH, required=True)


class RenderedMarkdown(Ok):
    html = fields.String(required=True)


@blueprint.post("/markdown")
@jwt
@blueprint.body(MarkdownSource)
@blueprint.response(200, RenderedMarkdown)
def render(body: Values) -> Values:
    """Render Markdown, with raw HTML shown as text and images as links"""
    CHARACTERS_PER_USER.take(current_user().id, len(body["text"]))
    parser = _parser()
    tokens = parser.parse(body["text"])
    _check_size(tokens)
    for token in tokens:
        _fit_for_page(token)
    return {"html": parser.renderer.render(tokens, parser.options, {})}


@cache
def _parser() -> "MarkdownIt":
    # Imported here to keep it out of every start-up.
    from markdown_it import MarkdownIt

    class Parser(MarkdownIt):
        def validateLink(self, url: str) -> bool:
            return bool(_WEB_OR_MAIL.match(url))

    parser = Parser("js-default", {"html": False, "breaks": True, "maxNesting": MAX_NESTING})
    # References are off because each use repeats its URL, which turns kilobytes into hundreds of megabytes.
    parser.disable(["image", "reference"])
    parser.block.ruler.before("table", "size", _stop_if_too_large)
    return parser


def _stop_if_too_large(state: "StateBlock", _start: int, _end: int, _silent: bool) -> bool:
    """A table's short rows are filled up with cells, so a small text can hold millions."""
    _check_size(state.tokens)
    return False


def _check_size(tokens: "list[Token]") -> None:
    if len(tokens) > MAX_BLOCK_TOKENS:
        raise TooLarge("This Markdown has too many blocks or table cells to render.")


def _fit_for_page(token: "Token") -> None:
    # The pages' policy forbids the `style` attribute that aligns a table's column.
    if style := token.attrs.pop("style", None):
        token.attrs["class"] = str(style).replace("text-align:", "align-")
    for child in token.children or ():
        if child.type == "link_open":
            child.attrs.update(target="_blank", rel="noopener noreferrer nofollow")
