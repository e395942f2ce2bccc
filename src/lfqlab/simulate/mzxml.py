"""Writing simulated scans as mzXML. Scans are numbered from 1."""

import base64
import zlib
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from lfqlab.simulate.lcms import Scan


def encode_array(values: np.ndarray, compress: bool) -> str:
    return base64.b64encode(zlib.compress(values.tobytes(), 1) if compress else values.tobytes()).decode()


def write_mzxml(
    path: Path, scans: Iterable[Scan], profile: bool = False, bits: int = 32, compress: bool = True
) -> None:
    with path.open("w", encoding="ascii") as out:
        out.write('<?xml version="1.0"?>\n<!-- Simulated by lfqlab. -->\n')
        out.write('<mzXML xmlns="http://sashimi.sourceforge.net/schema_revision/mzXML_3.2">\n<msRun>\n')
        for number, scan in enumerate(scans, 1):
            pairs = np.column_stack([scan.mz, scan.intensity]).astype(f">f{bits // 8}")
            precursor = f'<precursorMz precursorCharge="{scan.charge}">{scan.precursor_mz:.6f}</precursorMz>'
            out.write(
                f'<scan num="{number}" msLevel="{1 + bool(scan.charge)}" peaksCount="{len(pairs)}" '
                f'centroided="{int(bool(scan.charge) or not profile)}" retentionTime="PT{scan.time:.3f}S">'
                f'{precursor * bool(scan.charge)}<peaks precision="{bits}" byteOrder="network" contentType="m/z-int" '
                f'compressionType="{"zlib" if compress else "none"}">{encode_array(pairs, compress)}</peaks></scan>\n'
            )
        out.write("</msRun>\n</mzXML>\n")
