"""Streaming XML within limits: no entities, no network, bounded nesting."""

import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from lxml import etree

from lfqlab.errors import InputError
from lfqlab.readers.text import stream

MAX_DEPTH = 256  # libxml2's own limit, which `huge_tree` would lift


@contextmanager
def open_xml(path: Path, kind: str) -> Iterator[IO[bytes]]:
    """The file's bytes, for a parser. Whatever the parser makes of a damaged file becomes one clear line."""
    start = stream.head(path)
    if re.search("<!DOCTYPE|<!ENTITY", start.decode(stream.encoding_of(start), "replace")):
        raise InputError(f"{path}: it declares a DOCTYPE or entities, which {kind} never needs; export it again")
    try:
        with stream.open_bytes(path) as source:
            yield source
    except InputError:
        raise
    except etree.XMLSyntaxError as error:
        cause = f"nested deeper than {MAX_DEPTH} levels" if "depth" in str(error) else "truncated or malformed"
        raise InputError(f"{path}, line {error.lineno}: the {kind} is {cause}; copy or convert it again") from error
    except Exception as error:  # well-formed XML can lack or garble any field
        detail = f"{type(error).__name__}: {str(error)[:100]}"
        raise InputError(f"{path}: not valid {kind} ({detail}); export it again") from error


@contextmanager
def open_seekable(path: Path, kind: str) -> Iterator[IO[bytes]]:
    """As `open_xml`, for pyteomics, which reads a file more than once and sets no limits of its own."""
    with open_xml(path, kind) as source, tempfile.TemporaryFile() as copy:
        shutil.copyfileobj(source, copy)
        copy.seek(0)
        for _ in elements(copy, "*"):
            pass
        copy.seek(0)
        yield copy


def elements(source: IO[bytes], *tags: str) -> Iterator[Any]:
    """Each element with one of these names, in any namespace. It is freed when the next is asked for."""
    names = [f"{{*}}{tag}" for tag in tags]
    found = etree.iterparse(source, tag=names, resolve_entities=False, no_network=True, load_dtd=False)
    for number, (_, element) in enumerate(found):
        if (
            number == 0 and element.getroottree().docinfo.doctype
        ):  # one that a long comment kept out of the file's start
            raise ValueError("it declares a DOCTYPE or entities")
        yield element
        element.clear()
        while element.getprevious() is not None and element.getparent() is not None:
            del element.getparent()[0]


def local_name(element: Any) -> str:
    return element.tag.rpartition("}")[2]
