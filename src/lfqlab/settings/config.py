"""The configuration: lfqlab's defaults, under the folder's config/config.yaml, under the command line."""

from collections.abc import Mapping
from copy import deepcopy
from functools import cache
from pathlib import Path
from typing import Any

from lfqlab.layout import HOME
from lfqlab.settings.schema import check, read_yaml, schema_of

CONFIG = Path("config/config.yaml")


def default_config() -> dict[str, Any]:
    return deepcopy(_defaults())


@cache
def _defaults() -> dict[str, Any]:
    return check(read_yaml(HOME / CONFIG), "config", HOME / CONFIG)


def load_config(overrides: Mapping[str, Any], in_module: bool = False) -> dict[str, Any]:
    """In a module of another workflow, keys that are not lfqlab's are that workflow's, and so is a file with any."""
    config, known = default_config(), schema_of("config")["properties"]
    own = read_yaml(CONFIG) if CONFIG.is_file() else {}
    if in_module:
        overrides = {key: value for key, value in overrides.items() if key in known}
        own = own if all(str(key).lower() in known for key in own) else {}
    own = check(own, "config", CONFIG)
    if "pipelines" in own:  # a pipeline that was deleted from the file must not come back as a default
        config["pipelines"] = {}
    return _merge(_merge(config, own), check(dict(overrides), "config", "--config"))


def names_in(value: str | list[str], everything: list[str]) -> list[str]:
    """A setting that is a list of names, names with commas between, or "all"."""
    if not isinstance(value, str):
        return value
    return everything if value == "all" else [name.strip() for name in value.split(",") if name.strip()]


def _merge(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in changes.items():
        both = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        merged[key] = _merge(base[key], value) if both else value
    return {key: value for key, value in merged.items() if value is not None}
