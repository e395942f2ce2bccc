"""A dataset in words, for someone who has a paper open and wants to know what we used in place of its data."""

from collections.abc import Mapping
from typing import Any

KINDS = {
    "original": "original data",
    "reprocessed": "the paper's samples, reprocessed with other software",
    "stand-in": "a stand-in, which is real data from a similar experiment",
    "simulated": "simulated data, which are no evidence for or against the paper",
}


def in_words(about: Mapping[str, Any]) -> str:
    """Whole sentences, from a manifest's content."""
    sentences = [f"{about['name']} ({KINDS[about['provenance']]}): {about.get('title', 'it has no title')}"]
    if part := about.get("part"):
        sentences.append(f"This is only a part of the dataset: {part}")
    if caveat := about.get("caveat"):
        sentences.append(f"Bear in mind: {caveat}")
    if about.get("count_is_proxy"):
        sentences.append("Its files give no true spectral counts, so our counts only approximate them")
    return " ".join(f"{sentence.rstrip('.')}." for sentence in sentences)


def is_users_own(about: Mapping[str, Any]) -> bool:
    """Whether its files were supplied by the user, and not downloaded or simulated."""
    return "simulate" not in about and not any("url" in entry for entry in about.get("files", []))


def answers_for(about: Mapping[str, Any], original: str) -> bool:
    """Whether its rows can be set beside the paper's: it has the samples of the paper's dataset, or simulates them."""
    return about["name"] == original or (about.get("stands_for") == original and about["provenance"] != "stand-in")
