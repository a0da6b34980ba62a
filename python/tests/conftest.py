"""Each test runs in an empty folder, against the built command, and fails on any warning that it does not expect."""

import os
import subprocess
import warnings
from pathlib import Path

import pytest

CLI = Path(__file__).resolve().parents[2] / "dist" / "cli.js"


@pytest.fixture(autouse=True)
def surroundings(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MICROMIRROR_COMMAND", str(CLI))
    monkeypatch.setenv("PYTHONPATH", str(CLI.parents[1] / "python"))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        yield


@pytest.fixture
def command():
    return lambda line: subprocess.run(["node", os.fspath(CLI), *line.split()], check=True, capture_output=True).stdout
