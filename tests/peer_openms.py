"""OpenMS's FeatureFinderIdentification, the peer of our quantifier."""

import pandas as pd
import pyopenms as oms

oms.LogConfigHandler.getInstance().setLogLevel("ERROR")  # or it warns of its resampling for every species


def openms_abundances(spectra, matches):
    """Its abundance for each species that it quantifies, from matches with times and m/z."""
    experiment, reader = oms.MSExperiment(), oms.FileHandler()
    options = reader.getOptions()
    options.setMSLevels([1])
    reader.setOptions(options)
    reader.loadExperiment(str(spectra), experiment)
    experiment.sortSpectra(True)
    identifications, names = oms.PeptideIdentificationList(), {}
    for row in matches.itertuples():
        sequence = oms.AASequence.fromString(row.modified_peptide)
        names[sequence.toString()] = row.modified_peptide
        identification = oms.PeptideIdentification()
        identification.setRT(row.retention_time)
        identification.setMZ(row.mz)
        identification.setIdentifier("search")
        identification.setHits([oms.PeptideHit(1.0, 1, int(row.charge), sequence)])
        identifications.push_back(identification)
    search, finder, features = oms.ProteinIdentification(), oms.FeatureFinderIdentificationAlgorithm(), oms.FeatureMap()
    search.setIdentifier("search")
    finder.setMSData(experiment)
    finder.run(identifications, [search], features)
    rows = [
        (
            names[feature.getPeptideIdentifications()[0].getHits()[0].getSequence().toString()],
            feature.getCharge(),
            feature.getIntensity(),
        )
        for feature in features
        if feature.getIntensity() > 0 and len(feature.getPeptideIdentifications())
    ]
    return (
        pd.DataFrame(rows, columns=["modified_peptide", "charge", "openms"])
        .groupby(["modified_peptide", "charge"])
        .max()
    )
