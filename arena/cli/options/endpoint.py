"""The options that say how a model is reached. None takes a key, which `ps` and history would show."""

import os
import sys
from collections.abc import Callable
from typing import Any, TypeVar
from urllib.parse import urlsplit

import click

from arena.api.common.parsing import parse_json
from arena.caller.building.presets import DEFAULT_CONCURRENCY, PRESETS
from arena.caller.building.urls import check_url
from arena.core.errors import InvalidInput

Command = TypeVar("Command", bound=Callable[..., Any])

KEY_VARIABLE = "ARENA_API_KEY"
# By preset. A vendor's usual variable is sent to that vendor's host alone.
VENDOR_VARIABLES = {
    "openai": "OPENAI_API_KEY",
    "anthropic": "ANTHROPIC_API_KEY",
    "gemini": "GEMINI_API_KEY",
    "deepseek": "DEEPSEEK_API_KEY",
    "qwen": "DASHSCOPE_API_KEY",
    "openrouter": "OPENROUTER_API_KEY",
    "zhipu": "ZHIPUAI_API_KEY",
    "moonshot": "MOONSHOT_API_KEY",
    "doubao": "ARK_API_KEY",
}
_API_NAMES = {"url": "api_url", "model": "model_name", "body": "api_data", "rpm": "api_RPM"}


def _read_params(_context: object, _option: object, texts: tuple[str, ...]) -> dict[str, Any] | None:
    params: dict[str, Any] = {}
    for text in texts:
        if text.lstrip().startswith("{"):
            try:
                params |= parse_json(text)
            except InvalidInput as error:
                raise click.BadParameter(error.message) from None
            continue
        name, equals, value = text.partition("=")
        if not (name and equals):
            raise click.BadParameter("Give NAME=VALUE, as in max_tokens=4096, or a JSON object.")
        try:
            params[name] = parse_json(value)
        except InvalidInput:
            params[name] = value
    return params if texts else None


params_option = click.option(
    "--params",
    "--param",
    metavar="NAME=VALUE|JSON",
    multiple=True,
    callback=_read_params,
    help="Merged into the request: temperature, max_tokens, reasoning_effort, num_ctx or any other.",
)
_OPTIONS = (
    click.option("--url", help="The endpoint, such as http://localhost:8000/v1/chat/completions."),
    click.option("--model", help="The model's name at the provider."),
    click.option("--preset", type=click.Choice(list(PRESETS)), help="A provider whose URL we know."),
    click.option("--key-env", metavar="VARIABLE", help=f"Where the key is.  [default: {KEY_VARIABLE}]"),
    click.option("--ask-key", is_flag=True, help="Ask for the key."),
    click.option(
        "--header-env", metavar="HEADER=VARIABLE", multiple=True, help="Send a variable's value as a header."
    ),
    params_option,
    click.option("--body", metavar="JSON", help="The request's body, with $PROMPT inside a string."),
    click.option("--response-path", help="Where the text is, in a reply whose shape is not recognised."),
    click.option(
        "--concurrency", type=int, help=f"Calls at a time.  [default: the preset's, or {DEFAULT_CONCURRENCY}]"
    ),
    click.option("--rpm", type=int, help="The most requests in a minute.  [default: no limit]"),
    click.option("--timeout", type=float, help="Seconds for one whole reply."),
    click.option("--price-input", type=float, help="Per million tokens."),
    click.option("--price-output", type=float, help="Per million tokens."),
    click.option(
        "--price-cached", type=float, help="Per million cached input tokens.  [default: --price-input]"
    ),
)


def endpoint_options(command: Command) -> Command:
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def endpoint_values(
    *, key_env: str | None, ask_key: bool, header_env: tuple[str, ...], **options: Any
) -> dict[str, Any]:
    """The options under the API's names. A key that was not asked for is looked up only for a given URL."""
    url = options["url"] or (options["preset"] and PRESETS[options["preset"]].api_url)
    if url:
        check_url(url)
    key: str | None
    if ask_key:
        key = _ask_key()
    elif key_env:
        key = _variable(key_env, "--key-env")
    else:
        key = _usual_key(url) if url and not header_env else None
    values = {_API_NAMES.get(name, name): value for name, value in options.items()}
    return values | {"api_key": key, "api_headers": dict(map(_header, header_env)) or None}


def _usual_key(url: str) -> str | None:
    if key := os.environ.get(KEY_VARIABLE):
        return key
    for preset, variable in VENDOR_VARIABLES.items():
        if urlsplit(url)[:2] == urlsplit(PRESETS[preset].api_url)[:2]:
            if not os.environ.get(variable) and not sys.stdin.isatty():
                raise InvalidInput(f"{PRESETS[preset].title} needs a key: set {variable} or {KEY_VARIABLE}.")
            return os.environ.get(variable) or _ask_key()
    return None


def _ask_key() -> str:
    return str(click.prompt("API key", hide_input=True, err=True))


def _header(pair: str) -> tuple[str, str]:
    name, _, variable = pair.partition("=")
    return name, _variable(variable, "--header-env")


def _variable(name: str, option: str) -> str:
    if not (value := os.environ.get(name)):
        # The name is not repeated, since a key may have been typed in its place.
        raise InvalidInput(f"The environment variable that {option} names is not set.")
    return value
