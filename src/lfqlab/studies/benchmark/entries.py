"""Which outside methods a run enters, and on which datasets."""

from typing import Any

from lfqlab.benchmark import entrants
from lfqlab.datasets.manifest import Manifest
from lfqlab.messages.errors import choose
from lfqlab.studies import Settings


class Entries:
    def __init__(self, config: Settings) -> None:
        self.config = config
        self.own, self.peers = entrants.outside(config), entrants.peers_to_run(config)

    def on(self, manifest: Manifest) -> list[str]:
        """Their names in paths. The peers are run on real data alone."""
        entered = self.own | (self.peers if manifest.provenance != "simulated" else {})
        return [entrants.slug(name) for name in entered if manifest.has_truth]

    def settings(self, slug: str) -> dict[str, Any]:
        entries = self.own | self.peers
        name = choose({entrants.slug(name): name for name in entries}, slug, "outside method")
        own = {"name": name, "entry": entries[name], "scripts": entrants.scripts_of(entries[name])}
        return {"seed": self.config["seed"], "fdr": self.config["fdr"], **own}

    def summary_settings(self) -> dict[str, Any]:
        stored = [name for name in self.config["peers"] if name not in self.peers | self.config["pipelines"]]
        own = {"stored_peers": stored, "developed_on": entrants.developed_on(self.config)}
        return {"seed": self.config["seed"], "fdr": self.config["fdr"], **own}
