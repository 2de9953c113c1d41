"""The options that give a dataset its recipe."""

from pathlib import Path
from typing import Any

import click

from arena.checks.recipe import MAX_RECIPE_LENGTH
from arena.checks.table import check_named
from arena.core.errors import InvalidInput
from arena.core.safe_yaml import load_yaml
from arena.readers.decoding import decode

RECIPE_OPTIONS = (
    click.option(
        "--recipe",
        type=click.Path(exists=True, dir_okay=False, path_type=Path),
        help="A YAML or JSON file that says how rows are asked and checked.",
    ),
    click.option("--system", metavar="TEXT", help="The system prompt."),
    click.option(
        "--check",
        metavar="TYPE[:VALUE]",
        multiple=True,
        help="A check; `arena dataset checks` lists them. Repeat it.",
    ),
)


def take_recipe(options: dict[str, Any]) -> dict[str, Any] | None:
    """Remove RECIPE_OPTIONS from a command's options. --system and --check amend the --recipe file."""
    path, system, checks = (options.pop(name) for name in ("recipe", "system", "check"))
    if not (path or system or checks):
        return None
    recipe = read_recipe(path) if path else {}
    if system:
        recipe["system"] = system
    if checks and isinstance(written := recipe.get("checks") or [], list):
        recipe["checks"] = [*written, *map(_check, checks)]
    return recipe


def read_recipe(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            data = file.read(10 * MAX_RECIPE_LENGTH)
            if file.read(1):
                raise InvalidInput(f"A recipe has at most {MAX_RECIPE_LENGTH:,} characters.")
        recipe = load_yaml(decode(data, None)[0])
    except OSError as error:
        raise InvalidInput(f"Cannot read {path}: {error.strerror}.") from None
    except InvalidInput as error:
        raise InvalidInput(f"{path}: {error.message}") from None
    if not isinstance(recipe, dict):
        raise InvalidInput(f"{path} must hold keys such as system, template and checks.")
    return recipe


def _check(written: str) -> dict[str, Any]:
    """The value goes to the check's first setting."""
    type_name, _, value = (part.strip() for part in written.partition(":"))
    settings = check_named(type_name).settings
    if not value:
        return {"type": type_name}
    if not settings:
        raise InvalidInput(f"The check {type_name} takes no value.")
    is_structured = settings[0].form in ("json", "number", "range", "boolean")
    return {"type": type_name, settings[0].name: load_yaml(value) if is_structured else value}
