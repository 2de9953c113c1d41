"""The `arena` command. A subcommand's module is imported only when it runs, which keeps `--help` instant."""

import gc
from importlib import import_module
from typing import Any

import click

from arena.cli.startup import loading
from arena.core.errors import ArenaError

# name: (module and attribute below arena.cli, summary)
COMMANDS = {
    "serve": ("serve:serve", "Migrate, then run the web server and a worker."),
    "worker": ("worker:worker", "Run a worker, which carries out runs."),
    "eval": ("eval.command:evaluate", "Test a model on a file, with no server running."),
    "leaderboard": ("leaderboard:leaderboard", "Show the scores and ratings."),
    "compare": ("compare:compare", "Test whether two models differ."),
    "race": ("race:race", "Find the best of several models with fewer calls."),
    "suspects": ("suspects:suspects", "List keys that the models agree against, and mend them."),
    "report": ("report:report", "Say which model to use, and write a report."),
    "review": ("review:review", "Score a run's replies yourself, to correct its judge."),
    "model": ("model:model", "Add, list and check models."),
    "dataset": ("dataset:dataset", "Add and list datasets."),
    "votes": ("votes:votes", "Cast, import and export battle votes, and show the ratings."),
    "user": ("user:user", "Create accounts and reset passwords."),
    "backup": ("backup:backup", "Copy the whole instance to one file, while it serves."),
    "restore": ("backup:restore", "Load a backup into this instance."),
}


class LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        module, attribute = COMMANDS[cmd_name][0].split(":")
        with loading():
            command: click.Command = getattr(import_module(f"arena.cli.{module}"), attribute)
        # Spares the interpreter a last collection at exit.
        ctx.call_on_close(gc.freeze)
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, summary) for name, (_, summary) in COMMANDS.items()])

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except ArenaError as error:
            raise click.ClickException(error.message) from error


@click.group(cls=LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="arena")
def main() -> None:
    """Test, battle and rank language models."""
