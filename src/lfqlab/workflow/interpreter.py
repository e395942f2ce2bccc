"""Lets the workflow run from a Python whose path has spaces. Snakemake gives that path to the shell unquoted."""

import shlex
import sys
from pathlib import Path

from lfqlab.tables.files import write_text

LAUNCHER = Path(".snakemake/lfqlab-python")  # relative, since the working folder's own path may have spaces too


def make_safe_for_shell() -> None:
    """Where the interpreter's path needs quotes, put a launcher that needs none in its place."""
    quoted = shlex.quote(sys.executable)
    if quoted == sys.executable:
        return
    script = f'#!/bin/sh\nexec {quoted} "$@"\n'
    if not LAUNCHER.is_file() or LAUNCHER.read_text(encoding="utf-8") != script:
        write_text(script, LAUNCHER)
        LAUNCHER.chmod(0o755)
    sys.executable = str(LAUNCHER)
