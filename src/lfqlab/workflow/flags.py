"""The library's remedies name the commands' flags. In the workflow, a manifest's keys take their place."""

import re

FILE_KEYS = ("scale", "measure", "intensity", "format", "columns")  # which are called as their flags are
KEYS = {
    **{name: name for name in FILE_KEYS},
    "run": "run_column",
    "condition": "condition_column",
    "block": "block",
    "covariate": "covariates",
    "shared": "shared_peptides",
    "protein-fdr": "search.protein_fdr",
    "decoy-tag": "search.decoy_tag",
}
# A flag, with its value unless the sentence simply goes on.
FLAG = re.compile(
    rf"(?<![\w-])--(?P<flag>{'|'.join(KEYS)})(?![\w-])"
    r"(?: (?!(?:if|or|is|chooses) )(?P<value>'[^']*'|[\w=@%+./-]*\w(?:\.(?=[),; ]))?))?"
)


def with_manifests_keys(message: str) -> str:
    flags = {match["flag"] for match in FLAG.finditer(message)}
    if not flags:
        return message
    message = FLAG.sub(_as_key, message).replace("}` `columns: {", ", ")
    return f"{message} ({'under the file, ' if flags & set(FILE_KEYS) else ''}in the manifest)"


def _as_key(match: re.Match[str]) -> str:
    key, value = KEYS[match["flag"]], match["value"]
    if key == "columns" and value:
        ours, _, theirs = value.strip("'").partition("=")
        value = f"{{{ours}: {theirs!r}}}"
    elif key in ("block", "covariates") and value:
        value = repr([value.strip("'")])  # a list, so that it is plain how to name several
    return f"`{key}: {value}`" if value else f"`{key}`"
