"""The frame of a workflow job: what it is told, its log, its one-line errors, and writing its results.

Every rule runs scripts/job.py, and names the function that does its work. That script imports this module and no
more unless it has to do the work itself, so nothing heavy may be imported here.
"""

import importlib
import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lfqlab.messages.errors import ERROR_PREFIX, InputError
from lfqlab.tables.files import write_table
from lfqlab.workflow.flags import with_manifests_keys


@dataclass(frozen=True)
class Job:
    function: str  # "module:function"; it takes the job
    inputs: dict[str, list[Path]]
    outputs: dict[str, Path]
    params: dict[str, Any]
    log: Path
    threads: int = 1

    @classmethod
    def of(cls, snakemake: Any) -> "Job":
        """From the object that Snakemake gives a script. Inputs and outputs are named; wildcards join the params."""
        inputs = {name: [files] if isinstance(files, str) else files for name, files in snakemake.input.items()}
        return cls(
            function=snakemake.params.code[0],
            inputs={name: [Path(file) for file in files] for name, files in inputs.items()},
            outputs={name: Path(file) for name, file in snakemake.output.items()},
            params=dict(snakemake.wildcards.items()) | dict(snakemake.params.items()),
            log=Path(snakemake.log[0]),
            threads=snakemake.threads,
        )

    def input(self, name: str) -> Path:
        return self.inputs[name][0]

    def write(self, results: Mapping[str, Any]) -> None:
        """Each table or figure goes to the output of its name. A figure's PDF is named with `_pdf` added."""
        for name, path in self.outputs.items():
            result = results[name.removesuffix("_pdf")]
            if path.suffix in (".png", ".pdf"):
                from lfqlab.figures.style import save  # jobs without figures need not load matplotlib

                save(result, path)
            elif isinstance(result, dict):
                path.mkdir(parents=True, exist_ok=True)
                for file, table in result.items():
                    write_table(table, path / file)
            else:
                write_table(result, path)


def imported(function: str) -> Callable[..., Any]:
    module, name = function.split(":")
    return getattr(importlib.import_module(module), name)


def perform(job: Job) -> str | None:
    """Do the job with its messages in its log. Gives the line to fail with, if it failed."""
    log = logging.getLogger("lfqlab")
    logging.basicConfig(filename=job.log, filemode="w", encoding="utf-8", format="%(message)s", force=True)
    logging.captureWarnings(True)
    log.setLevel(logging.INFO)
    try:
        imported(job.function)(job)
    except InputError as error:
        line = ERROR_PREFIX + with_manifests_keys(str(error))
        log.error("%s", line)
        return line
    except Exception as error:
        log.exception("the job failed")
        return f"the job failed with {type(error).__name__}: {error}; {job.log} has the details"
    return None
