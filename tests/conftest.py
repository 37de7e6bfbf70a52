"""Settings and fixtures for every test. No test reaches any host but loopback."""

import os
import socket
from pathlib import Path

import pytest
from hypothesis import settings

os.environ.update(HCRKIT_OFFLINE="1", MPLBACKEND="agg")
if os.environ.get("HCRKIT_DATA"):  # some tests change folder
    os.environ["HCRKIT_DATA"] = str(Path(os.environ["HCRKIT_DATA"]).expanduser().resolve())
settings.register_profile("quick", max_examples=30, derandomize=True, deadline=None, database=None)
settings.load_profile("quick")

from lab import lab, lab_server  # noqa: E402, F401
from needs import skip  # noqa: E402


@pytest.fixture(autouse=True)
def loopback_only(monkeypatch):
    resolve = socket.getaddrinfo

    def guarded(host, *arguments, **options):
        assert host in (None, "127.0.0.1", "::1", "localhost"), f"a test tried to reach {host}"
        return resolve(host, *arguments, **options)

    monkeypatch.setattr(socket, "getaddrinfo", guarded)


@pytest.fixture
def real():
    """`real(name, part)` loads a real data set, or skips the test."""
    from hcrkit import datasets

    def load(name, part=None):
        if not datasets.find(name):
            skip(f"needs the real {name}: run `hcrkit data fetch {name}` or set HCRKIT_DATA")
        return datasets.load(name, part, fall_back=False)

    return load


@pytest.fixture
def no_data(monkeypatch, tmp_path):
    """Hide every real data set."""
    monkeypatch.delenv("HCRKIT_DATA", raising=False)
    monkeypatch.setenv("HCRKIT_CACHE", str(tmp_path / "cache"))


@pytest.fixture
def cli(capsys):
    """`cli(*arguments)` runs hcrkit and gives its status, its output and its errors."""
    from hcrkit.cli import main

    def run(*arguments):
        capsys.readouterr()
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run
