"""The same simulated matches as mzIdentML, pepXML and X!Tandem's XML."""

from pathlib import Path

import numpy as np
import pandas as pd

from lfqlab.simulate.proteome import random_peptides

IONS = " ".join(f"{200 + 31.7 * i:.3f}" for i in range(30))


def simulated_matches(number):
    rng = np.random.default_rng(0)
    decoy = rng.random(number) < 0.2
    proteins = [f"{'DECOY_' * is_decoy}P{i // 10}" for i, is_decoy in enumerate(decoy.tolist())]
    columns = {"peptide": random_peptides(rng, number), "protein": proteins, "decoy": decoy}
    return pd.DataFrame(columns).assign(
        charge=rng.integers(2, 5, number), expect=10 ** -rng.uniform(0, 9, number).round(2)
    )


def _term(accession, name, value):
    return f'<cvParam cvRef="PSI-MS" accession="MS:{accession}" name="{name}" value="{value}"/>'


def mzidentml(matches, padding=0):
    """`padding` is the number of fragment series of each match, which no reader keeps."""
    rows = list(matches.itertuples())
    series = f'<IonType charge="1" index="1 2"><FragmentArray measure_ref="mz" values="{IONS}"/></IonType>' * padding
    yield '<?xml version="1.0"?>\n<MzIdentML xmlns="http://psidev.info/psi/pi/mzIdentML/1.1" id="x" version="1.1.0">'
    yield "<SequenceCollection>"
    yield from (
        f'<DBSequence id="{name}" accession="{name}" searchDatabase_ref="db"/>' for name in matches["protein"].unique()
    )
    yield from (
        f'<Peptide id="p{row.Index}"><PeptideSequence>{row.peptide}</PeptideSequence></Peptide>' for row in rows
    )
    for row in rows:
        names = f'id="e{row.Index}" peptide_ref="p{row.Index}" dBSequence_ref="{row.protein}"'
        yield f'<PeptideEvidence {names} pre="K" post="A" isDecoy="{str(row.decoy).lower()}"/>'
    yield '</SequenceCollection><DataCollection><Inputs><SearchDatabase id="db" location="proteins.fasta"/>'
    yield '<SpectraData id="s" location="run.mzML"/></Inputs>'
    yield '<AnalysisData><SpectrumIdentificationList id="list">'
    for row in rows:
        yield f'<SpectrumIdentificationResult id="r{row.Index}" spectrumID="scan={row.Index + 1}" spectraData_ref="s">'
        yield (
            f'<SpectrumIdentificationItem id="i{row.Index}" rank="1" chargeState="{row.charge}" passThreshold="true" '
            f'peptide_ref="p{row.Index}" experimentalMassToCharge="600.3" calculatedMassToCharge="600.3">'
        )
        yield (
            f'<PeptideEvidenceRef peptideEvidence_ref="e{row.Index}"/>'
            + f"<Fragmentation>{series}</Fragmentation>" * bool(padding)
        )
        yield _term(1002049, "MS-GF:RawScore", 80) + _term(1002050, "MS-GF:DeNovoScore", 90)
        yield _term(1002053, "MS-GF:EValue", row.expect)
        yield from (
            f'<userParam name="{name}" value="0.5"/>' for name in ("IsotopeError", "MeanErrorAll", "MS2IonCurrent")
        )
        yield "</SpectrumIdentificationItem></SpectrumIdentificationResult>"
    yield "</SpectrumIdentificationList></AnalysisData></DataCollection></MzIdentML>"


def pepxml(matches):
    yield '<?xml version="1.0"?>\n<msms_pipeline_analysis xmlns="http://regis-web.systemsbiology.net/pepXML">'
    yield '<msms_run_summary base_name="run" raw_data=".mzML"><search_summary search_engine="Comet"/>'
    for row in matches.itertuples():
        scan = row.Index + 1
        yield (
            f'<spectrum_query spectrum="run.{scan}.{scan}.{row.charge}" start_scan="{scan}" end_scan="{scan}" '
            f'precursor_neutral_mass="1198.6" assumed_charge="{row.charge}" index="{scan}" retention_time_sec="{scan}">'
        )
        yield (
            f'<search_result><search_hit hit_rank="1" peptide="{row.peptide}" protein="{row.protein}" '
            'num_tot_proteins="1" calc_neutral_pep_mass="1198.6" massdiff="0.0" num_tol_term="2">'
        )
        scores = {"xcorr": 2.5, "deltacn": 0.3, "spscore": 400, "sprank": 1, "expect": row.expect}
        yield from (f'<search_score name="{name}" value="{value}"/>' for name, value in scores.items())
        yield "</search_hit></search_result></spectrum_query>"
    yield "</msms_run_summary></msms_pipeline_analysis>"


def xtandem(matches):
    yield '<?xml version="1.0"?>\n<bioml xmlns:GAML="http://www.bioml.com/gaml/" label="models from \'run.mzML\'">'
    for row in matches.itertuples():
        scan = row.Index + 1
        yield f'<group id="{scan}" mh="1199.6" z="{row.charge}" expect="{row.expect}" label="" type="model">'
        yield f'<protein expect="-9" id="{scan}.1" uid="{scan}" label="{row.protein}">'
        yield f'<note label="description">{row.protein}</note>'
        yield (
            f'<peptide start="1" end="300"><domain id="{scan}.1.1" start="5" end="{4 + len(row.peptide)}" '
            f'expect="{row.expect}" mh="1199.6" delta="0" hyperscore="40" pre="AAAK" post="AAAA" seq="{row.peptide}" '
            'missed_cleavages="0"></domain></peptide></protein>'
        )
        yield f'<group type="support" label="fragment ion mass spectrum"><note label="Description">scan={scan}</note>'
        yield f'<GAML:trace id="{scan}" label="{scan}.spectrum" type="tandem mass spectrum">'
        for axis in "XY":
            values = f'<GAML:values byteorder="INTEL" format="ASCII" numvalues="30">{IONS}</GAML:values>'
            yield f'<GAML:{axis}data label="{scan}.spectrum" units="UNKNOWN">{values}</GAML:{axis}data>'
        yield "</GAML:trace></group></group>"
    yield "</bioml>"


def write_searches(number, folder=Path()):
    matches = simulated_matches(number)
    files = {write.__name__: write(matches) for write in (mzidentml, pepxml, xtandem)}
    for name, lines in (files | {"mzidentml_padded": mzidentml(matches, padding=12)}).items():
        with (folder / name).open("w") as stream:
            stream.writelines(f"{line}\n" for line in lines)
    return matches
