"""One run's spectra, read once. Its MS1 peaks wait in a temporary file, so that memory does not grow with the run."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import numpy as np
import pandas as pd
from tqdm import tqdm

from lfqlab.errors import InputError
from lfqlab.readers.spectra.scans import open_spectra
from lfqlab.tables import Floats, Ints

PEAK = np.dtype([("mz", "f8"), ("intensity", "f4")])
SNIFFED_SCANS = 20


@dataclass(frozen=True)
class Run:
    path: Path
    spectra: pd.DataFrame  # every spectrum in file order: `name`, `level`, `time`, `precursor_mz`, `total`
    times: Floats  # of the MS1 scans, in order of time
    centroided: bool
    _store: IO[bytes]
    _extents: Ints

    def scan(self, number: int) -> tuple[Floats, Floats]:
        start, size = self._extents[number]
        data = os.pread(self._store.fileno(), size * PEAK.itemsize, start * PEAK.itemsize)
        return np.frombuffer(data, "f8", size), np.frombuffer(data, "f4", size, 8 * size)

    def nearest_scan(self, times: Floats) -> Ints:
        return np.searchsorted((self.times[1:] + self.times[:-1]) / 2, times)


@contextmanager
def open_run(path: Path, progress: bool = False) -> Iterator[Run]:
    with tempfile.TemporaryFile() as store:
        centroided: list[bool] = []
        rows, scans, stored = [], [], 0
        with open_spectra(path) as spectra:
            for spectrum in tqdm(spectra, desc="reading", unit=" spectra", disable=not progress, leave=False):
                mz, intensity = spectrum.peaks()
                rows.append((spectrum.name, spectrum.level, spectrum.time, spectrum.precursor_mz, intensity.sum()))
                if spectrum.level == 1:
                    store.write(mz.tobytes() + intensity.astype("f4").tobytes())
                    scans.append((spectrum.time, stored, len(mz)))
                    stored += len(mz)
                    if len(mz) > 2 and len(centroided) < SNIFFED_SCANS:
                        centroided.append(
                            _looks_centroided(mz, intensity) if spectrum.centroided is None else spectrum.centroided
                        )
        if not scans:
            raise InputError(
                f"{path}: there are no MS1 scans in it; convert the raw file again without a filter on MS level"
            )
        store.flush()
        index = np.array(sorted(scans))
        if np.isnan(index).any():
            raise InputError(f"{path}: its MS1 scans have no retention times; convert the raw file again")
        table = pd.DataFrame(rows, columns=["name", "level", "time", "precursor_mz", "total"])
        yield Run(path, table, index[:, 0], 2 * sum(centroided) >= len(centroided), store, index[:, 1:].astype(np.intp))


def _looks_centroided(mz: Floats, intensity: Floats) -> bool:
    """In a profile, the tallest point has close and substantial neighbours on both sides."""
    top = int(np.clip(intensity.argmax(), 1, len(mz) - 2))
    return not (mz[top + 1] - mz[top - 1] < 0.2 and intensity[[top - 1, top + 1]].min() > 0.2 * intensity[top])
