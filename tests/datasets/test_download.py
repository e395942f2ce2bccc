import hashlib
import os

import pytest
from server import serving

from lfqlab.datasets import download, locate
from lfqlab.datasets.manifest import Manifest
from lfqlab.messages.errors import InputError

CONTENT = b"protein\ta\tb\n" + b"P\t1\t2\n" * 50
DIGEST = hashlib.sha256(CONTENT).hexdigest()


@pytest.fixture(autouse=True)
def isolated(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("LFQLAB_OFFLINE", "LFQLAB_MIRROR", "LFQLAB_CACHE"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    for name, value in {"FIRST_PAUSE": 0, "TIMEOUT": (2, 0.4), "GRACE": 0.3}.items():
        monkeypatch.setattr(download, name, value)


def fetch(folder, url):
    manifest = Manifest("own", folder / "own.yaml", {"files": [{"url": url, "sha256": DIGEST}]})
    return locate.fetch(manifest, manifest.files()[0])


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        ("cut", "cut off"),
        ("corrupt", "SHA-256"),
        ("html", "HTML page"),
        ("stalled", "stalled"),
        ("slow", "slower"),
        (503, "503"),
    ],
)
def test_a_fault_is_named_leaves_nothing_and_is_retried(tmp_path, fault, reason):
    with serving(CONTENT, [fault] * (download.ATTEMPTS + 1)) as url:
        with pytest.raises(InputError, match=reason):
            fetch(tmp_path, url)
        assert not [path for path in tmp_path.rglob("*") if path.is_file()]
        assert fetch(tmp_path, url).read_bytes() == CONTENT


def test_not_found_is_not_retried(tmp_path):
    faults = [404, 404]
    with serving(CONTENT, faults) as url, pytest.raises(InputError, match="404"):
        fetch(tmp_path, url)
    assert faults == [404]


def test_a_mirror_is_accepted_by_checksum_and_fills_the_cache(tmp_path, monkeypatch):
    for folder, content in (("wrong", b"other"), ("right/deep", CONTENT)):
        (tmp_path / folder).mkdir(parents=True)
        (tmp_path / folder / "data.tsv").write_bytes(content)
    monkeypatch.setenv("LFQLAB_OFFLINE", "1")
    faults = [500]
    with serving(CONTENT, faults) as url:
        monkeypatch.setenv("LFQLAB_MIRROR", str(tmp_path / "wrong"))
        with pytest.raises(InputError, match=r"LFQLAB_OFFLINE.*another checksum"):
            fetch(tmp_path, url)
        monkeypatch.setenv("LFQLAB_MIRROR", os.pathsep.join(str(tmp_path / name) for name in ("wrong", "right")))
        assert fetch(tmp_path, url).read_bytes() == CONTENT
        monkeypatch.delenv("LFQLAB_MIRROR")
        assert fetch(tmp_path, url).read_bytes() == CONTENT
    assert faults == [500], "the server was asked although offline"


def test_a_damaged_cache_is_replaced(tmp_path):
    with serving(CONTENT, []) as url:
        fetch(tmp_path, url).write_bytes(b"damaged")
        assert fetch(tmp_path, url).read_bytes() == CONTENT


def test_a_server_that_asks_for_a_pause_gets_it(tmp_path, monkeypatch):
    pauses = []
    monkeypatch.setattr(download.time, "sleep", pauses.append)
    with serving(CONTENT, [429], retry_after="7") as url:
        assert fetch(tmp_path, url).read_bytes() == CONTENT
    assert pauses == [7]


def test_too_long_a_pause_is_left_to_the_user(tmp_path):
    with serving(CONTENT, [429], retry_after="3600") as url, pytest.raises(InputError, match="wait 3600 s"):
        fetch(tmp_path, url)
