"""The library's remedies name the commands' flags. In the workflow, a manifest's keys do the same."""

import re

KEYS = {
    **{flag: f"'{flag}' of the file" for flag in ("scale", "measure", "intensity", "format", "columns")},
    "block": "'block'",
    "covariate": "'covariates'",
    "id-fdr": "'search.fdr'",
    "decoy-tag": "'search.decoy_tag'",
    "keep-contaminants": "'keep_contaminants'",
}


def with_manifests_keys(message: str) -> str:
    flags = [flag for flag in dict.fromkeys(re.findall(r"(?<![\w-])--([a-z-]+)", message)) if flag in KEYS]
    hints = ", and ".join(f"--{flag} is the key {KEYS[flag]}" for flag in flags)
    return f"{message} (in the dataset's manifest, {hints})" if flags else message
