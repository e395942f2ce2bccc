"""The table inside an R file: a data frame, a matrix, or the first assay of a Bioconductor container."""

import logging
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from rdata.conversion import SimpleConverter
from rdata.parser import DEFAULT_ALTREP_MAP, RObjectType
from rdata.parser._xdr import ParserXDR

from lfqlab.errors import InputError, choose, listing
from lfqlab.readers.text import stream

log = logging.getLogger(__name__)


class _Parser(ParserXDR):
    """rdata spends most of its time on strings, and a table's columns repeat theirs. Each is parsed once here."""

    def _parse_vector_value(self, *references: Any) -> list[Any]:
        known: dict[bytes, Any] = {}
        values = []
        for _ in range(self.parse_int()):
            start, head = self.file.tell(), self.file.read(8)
            is_string = head[3] == RObjectType.CHAR.value and not head[2] & 0b110  # and it has no attributes or tag
            whole = head + self.file.read(max(int.from_bytes(head[4:], signed=True), 0)) if is_string else b""
            if not is_string or whole not in known:
                self.file.seek(start)
                known[whole] = self.parse_R_object(*references)
            values.append(known[whole])
        return values


class _Converter(SimpleConverter):
    """And each is decoded once."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._strings: dict[int, Any] = {}

    def _convert_next(self, data: Any) -> Any:
        if id(data) in self._strings:
            return self._strings[id(data)][1]
        value = super()._convert_next(data)
        if isinstance(value, str):
            self._strings[id(data)] = (data, value)  # holding the object keeps its id from being reused
        return value


def read_r_table(path: Path, name: str | None = None) -> pd.DataFrame:
    """The file's first table, or the object or list entry of that `name`."""
    with stream.open_bytes(path) as source:
        data = source.read()
    try:
        # rdata warns of every S4 class that it has no constructor for; their slots are all we need.
        with warnings.catch_warnings(action="ignore"):
            body = memoryview(data)[data.index(b"X\n") + 2 :]
            parsed = _Parser(body, expand_altrep=True, altrep_constructor_dict=DEFAULT_ALTREP_MAP).parse_all()
            content = _Converter(default_encoding="utf-8").convert(parsed)
        return _table(_chosen(content, name, path))
    except InputError:
        raise
    except Exception as error:  # rdata raises whatever the damage leads to
        raise InputError(f"{path}: no table was found in this R file; export it with write.table") from error


def _objects(content: Any, name: str = "") -> dict[str, Any]:
    """Everything in a workspace or a named list, however nested, by its own name."""
    if not isinstance(content, dict):
        return {name: content}
    return {inner: value for key, entry in content.items() for inner, value in _objects(entry, str(key)).items()}


def _chosen(content: Any, name: str | None, path: Path) -> Any:
    objects = _objects(content)
    if name is not None:
        return choose(objects, name, f"object in {path}:")
    first = next(iter(objects))
    if len(objects) > 1:
        log.warning("%s holds %s; the first is read", path, listing(objects))
    return objects[first]


def _table(content: Any) -> pd.DataFrame:
    if isinstance(content, pd.DataFrame):
        return content.reset_index(drop=pd.api.types.is_integer_dtype(content.index))
    if hasattr(content, "ExperimentList"):
        return _summarized_experiment(next(iter(content.ExperimentList.listData.values())))
    if hasattr(content, "assays"):
        return _summarized_experiment(content)
    if hasattr(content, "assayData"):
        data = content.assayData
        content = data["exprs"] if "exprs" in data else data.frame["exprs"]
    return content.to_pandas().rename_axis(index="protein", columns=None).reset_index()


def _summarized_experiment(experiment: Any) -> pd.DataFrame:
    """The rows' annotations beside the first assay. An annotation that is itself a matrix is no column."""
    layers = experiment.assays.data.listData
    values = next(iter(layers.values() if isinstance(layers, dict) else layers))
    values = values if isinstance(values, pd.DataFrame) else values.to_pandas()
    annotations = {name: cells for name, cells in experiment.elementMetadata.listData.items() if np.ndim(cells) == 1}
    return pd.concat([pd.DataFrame(annotations), values.reset_index(drop=True)], axis=1)
