"""Count one run's species, and fit their ion abundances."""

from lfqlab.datasets.files import DataFile
from lfqlab.datasets.from_spectra import SearchOutput, outputs_of_run, quantify_run
from lfqlab.datasets.parsed import load_parsed
from lfqlab.features.chromatograms import Cleaning
from lfqlab.tables.files import write_table
from lfqlab.workflow.job import Job, run


def main(job: Job) -> None:
    entry = DataFile.of(job.params.entry)
    spectra = entry.at(job.input.spectra).location
    name, source = job.params.entry["run"], spectra.with_name(job.params.source)
    outputs: dict[str, list[SearchOutput]] = {}
    for (cleavage, is_shared, is_ours), parsed in zip(job.params.searches, job.input.searches, strict=True):
        search = " (semi-tryptic search)" if cleavage == "semi" else ""
        title = f"run {name}{search}" if is_ours or entry.simulated else None
        outputs.setdefault(cleavage, []).append(SearchOutput(*load_parsed(parsed), is_shared, is_ours, title))
    searches = {cleavage: outputs_of_run(files, name, source, job.params.others) for cleavage, files in outputs.items()}
    cleaning = Cleaning(**job.params.cleaning)
    species, example = quantify_run(spectra, name, searches, job.params.search, cleaning)
    write_table(species, job.output.species)
    write_table(example, job.output.example)


run(main, snakemake)
