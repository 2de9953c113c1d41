"""`arena model`."""

import sys
from typing import Any

import click

from arena.api.testing.models_schemas import LLMSchema, NewLLM
from arena.api.testing.models_setup import CheckResult
from arena.cli.context import open_instance
from arena.cli.endpoint_options import endpoint_options, endpoint_values
from arena.cli.lookup import acting_admin, checked, named
from arena.cli.output import json_option, print_json, print_table, say
from arena.llms import checking, registry
from arena.llms.models import LLM

# The logo's URL depends on the address at which the service is reached.
_SHOWN = LLMSchema(exclude=["logo"])
_MARKS = {"approved": "approved", "is_default": "default", "is_judge": "judge"}


@click.group()
def model() -> None:
    """Add, list and check models."""


@model.command()
@click.argument("name")
@endpoint_options
@click.option("--default", "is_default", is_flag=True, help="It answers where a request names no model.")
@click.option("--judge", "is_judge", is_flag=True, help="It grades the answers to open prompts.")
@json_option
def add(name: str, as_json: bool, **options: Any) -> None:
    """Register a model, approved. --model defaults to NAME.

    \b
    Examples:
      arena model add llama3.2 --preset ollama
      OPENAI_API_KEY=… arena model add gpt-4o-mini --preset openai --rpm 500
      arena model add ours --url https://llm.example.com/v1/chat/completions --model ours-7b --ask-key
    """
    options["model"] = options["model"] or name
    values = endpoint_values(**options)
    open_instance()
    llm = registry.create_llm(acting_admin(), checked(NewLLM(), values | {"name": name}))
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
        rows = (
            [*(shown[key] for key in keys), ", ".join(mark for key, mark in _MARKS.items() if shown[key])]
            for shown in models
        )
        print_table([*keys, ""], rows)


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
