"""The stored dataset that `arena eval` works on. Only one that `--dataset` names gets other content."""

from contextlib import suppress

from arena.checks import Recipe
from arena.cli.eval.model import first_match
from arena.cli.lookup import acting_admin, with_name
from arena.cli.options.file import DatasetFile
from arena.cli.output import note
from arena.core.db import db
from arena.datasets import catalog, content, download, hiding
from arena.datasets.models import Dataset
from arena.datasets.uploading import OtherContent, Uploaded


def dataset_for(file: DatasetFile, name: str | None, hidden: bool | None = None) -> tuple[Dataset, Uploaded]:
    """With `name`, that dataset, whose content the file becomes; else one that holds this file, so read.

    Unless `hidden` says, a new dataset is hidden where it continues a hidden one.
    """
    if name and (stored := with_name(Dataset, name)):
        # Hiding comes first, so that the new items are never public.
        _hide(stored, hidden)
        return stored, file.upload_to(stored)
    namesakes: list[Dataset] = []
    readings: list[Uploaded] = []

    def reads_alike(dataset: Dataset) -> bool:
        namesakes.append(dataset)
        if _holds(dataset, file):
            with suppress(OtherContent):
                readings.append(file.upload_to(dataset, only_if_same=True))
        return bool(readings)

    stored, free_name = first_match(Dataset, name or file.stem, reads_alike)
    if stored is None:
        return _add(file, free_name, hidden, namesakes)
    _hide(stored, hidden)
    return stored, readings[0]


def _holds(dataset: Dataset, file: DatasetFile) -> bool:
    """Another recipe would make the dataset's scores stale."""
    version = content.current_version(dataset)
    if version is None or version.file_size != len(file.data):
        return False
    recipe = file.read_options["recipe"]
    if recipe is not None and Recipe.parse(recipe).as_json() not in (version.given_recipe, version.recipe):
        return False
    return b"".join(download.file_chunks(version)) == file.data


def _hide(dataset: Dataset, hidden: bool | None) -> None:
    if hidden and not dataset.hidden:
        catalog.update_dataset(acting_admin(), dataset.id, {"hidden": True})
        note(f"{dataset.name} is now hidden.")


def _add(
    file: DatasetFile, name: str, hidden: bool | None, namesakes: list[Dataset]
) -> tuple[Dataset, Uploaded]:
    """It stays hidden until its items have been compared with the hidden ones."""
    sources = hiding.hidden_datasets() if hidden is None else []
    dataset, reading = file.add_as({"name": name, "hidden": bool(hidden or sources)})
    if sources:
        namesake = next((each for each in namesakes if each.hidden), None)
        if source := namesake or hiding.first_sharing(reading.items, sources):
            note(f"{name} is hidden, like {source.name}. --no-hidden would have made it public.")
        else:
            dataset.hidden = False
            db.session.commit()
    return dataset, reading
