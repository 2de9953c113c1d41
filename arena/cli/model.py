"""`arena model`."""

import sys
from typing import Any, BinaryIO

import click

from arena.api.testing.models_schemas import LLMChanges, LLMSchema, NewLLM
from arena.api.testing.models_setup import CheckResult
from arena.cli.context import open_instance
from arena.cli.lookup import acting_admin, checked, named
from arena.cli.options.endpoint import endpoint_options, endpoint_values, params_option
from arena.cli.output import json_option, print_json, print_table, say
from arena.llms import checking, registry
from arena.llms.endpoints import masked
from arena.llms.models import LLM

# The logo's URL depends on the address at which the service is reached.
_SHOWN = LLMSchema(exclude=["logo"])
_MARKS = {"approved": "approved", "is_default": "default", "is_judge": "judge", "judge_only": "only a judge"}


@click.group()
def model() -> None:
    """Add, vary, list and check models."""


@model.command()
@click.argument("name")
@endpoint_options
@click.option("--default", "is_default", is_flag=True, help="It answers where a request names no model.")
@click.option("--judge", "is_judge", is_flag=True, help="It grades the answers to open prompts.")
@click.option("--judge-only", is_flag=True, help="Keep it out of battles, the leaderboard and tests of all.")
@json_option
def add(name: str, as_json: bool, **options: Any) -> None:
    """Register a model, approved. --model defaults to NAME.

    \b
    Examples:
      arena model add llama3.2 --preset ollama --param num_ctx=16384
      OPENAI_API_KEY=… arena model add gpt-4o-mini --preset openai --rpm 500
      arena model add ours --url https://llm.example.com/v1/chat/completions --model ours-7b --ask-key
    """
    options["model"] = options["model"] or name
    values = endpoint_values(**options)
    open_instance()
    _register(values | {"name": name}, as_json=as_json)


@model.command()
@click.argument("base")
@click.argument("name")
@click.option("--system", metavar="TEXT", help="Its system prompt.")
@click.option("--template", type=click.File("rb"), help="A file with its prompt template.")
@params_option
@json_option
def variant(base: str, name: str, template: BinaryIO | None, as_json: bool, **values: Any) -> None:
    """Register NAME as the model BASE with its own system prompt, template or params.

    \b
    Examples:
      arena model variant llama3.2 llama3.2-warm --param temperature=0.8
      arena model variant llama3.2 llama3.2-brief --system "Answer in one sentence."
    """
    try:
        values["template"] = template and template.read().decode("utf-8-sig").removesuffix("\n")
    except UnicodeDecodeError:
        raise click.BadParameter("The file is not UTF-8 text.", param_hint="--template") from None
    open_instance()
    _register(values | {"name": name, "baseId": named(LLM, base).id}, as_json=as_json)


@model.command()
@click.argument("name")
@params_option
@click.option("--unset", metavar="NAME", multiple=True, help="Take this one out.")
def tune(name: str, params: dict[str, Any] | None, unset: tuple[str, ...]) -> None:
    """Change some of a model's params, and show them all.

    \b
    Example:
      arena model tune llama3.2 --param max_tokens=4096
    """
    open_instance()
    llm = named(LLM, name)
    kept = {key: value for key, value in (masked(llm)["params"] or {}).items() if key not in unset}
    llm = registry.update_llm(
        acting_admin(), llm.id, checked(LLMChanges(), {"params": kept | (params or {})})
    )
    print_json(masked(llm)["params"] or {})


def _register(values: dict[str, Any], *, as_json: bool) -> None:
    llm = registry.create_llm(acting_admin(), checked(NewLLM(), values))
    if as_json:
        print_json(_SHOWN.dump(llm))
    else:
        say(f"Added {llm.name} as model {llm.id}. To try it: arena model check {llm.id}")


@model.command("list")
@json_option
def list_(as_json: bool) -> None:
    """List the models, with their credentials masked."""
    open_instance()
    models = _SHOWN.dump(registry.list_llms().data, many=True)
    if as_json:
        print_json({"data": models})
    elif not models:
        say("There are no models yet. `arena model add --help` shows how to add one.")
    else:
        keys = ("id", "name", "model_name", "api_url", "api_RPM", "concurrency")
        print_table([*keys, ""], ([*(shown[key] for key in keys), _marks(shown)] for shown in models))


def _marks(shown: dict[str, Any]) -> str:
    base = [f"variant of {shown['baseId']}"] if shown["baseId"] else []
    return ", ".join([*base, *(mark for key, mark in _MARKS.items() if shown[key])])


@model.command()
@click.argument("name")
@json_option
def check(name: str, as_json: bool) -> None:
    """Make one call to the model with this name or id, and say what is wrong. Exits with 1 if anything is."""
    open_instance()
    result = checking.check_llm(acting_admin(), named(LLM, name).id)
    if as_json:
        print_json(CheckResult().dump(result))
    else:
        say(result.explanation)
    sys.exit(0 if result.ok else 1)
