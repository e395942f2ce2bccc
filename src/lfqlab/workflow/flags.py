"""The library's remedies name the commands' flags. In the workflow, a manifest's keys do the same."""

import re

KEYS = {
    **{flag: f"'{flag}', under the file," for flag in ("scale", "measure", "intensity", "format", "columns")},
    "block": "'block'",
    "covariate": "'covariates'",
    "id-fdr": "'search.fdr'",
    "decoy-tag": "'search.decoy_tag'",
    "keep-contaminants": "'keep_contaminants'",
}
HEADERS = ("run", "condition")


def with_manifests_keys(message: str) -> str:
    flags = list(dict.fromkeys(re.findall(r"(?<![\w-])--([a-z-]+)", message)))
    hints = [f"use the manifest's key {KEYS[flag]} for --{flag}" for flag in flags if flag in KEYS]
    hints += [f"there is no --{flag}, so rename the column to {flag!r}" for flag in flags if flag in HEADERS]
    return f"{message} (in the workflow, {', and '.join(hints)})" if hints else message
