"""The metadata is in setup.cfg, which has no way to add the top-level migrations to the packages it finds."""

from setuptools import find_packages, setup

setup(
    packages=[*find_packages(include=["arena*"]), "arena.migrations", "arena.migrations.versions"],
    package_dir={"arena": "arena", "arena.migrations": "migrations"},
)
