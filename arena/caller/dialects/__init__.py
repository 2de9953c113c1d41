"""The APIs that models speak. A module knows how one is asked and how its replies are read."""

from arena.caller.dialects.anthropic import Anthropic
from arena.caller.dialects.base import Dialect, Document
from arena.caller.dialects.draft import Draft
from arena.caller.dialects.gemini import Gemini
from arena.caller.dialects.ollama import Ollama
from arena.caller.dialects.openai_chat import OpenAIChat
from arena.caller.dialects.openai_responses import OpenAIResponses
from arena.caller.dialects.tgi import TGI

__all__ = ["DIALECTS", "Dialect", "Document", "Draft"]

DIALECTS: dict[str, Dialect] = {
    dialect.name: dialect
    for dialect in (OpenAIChat(), OpenAIResponses(), Anthropic(), Gemini(), Ollama(), TGI())
}
