"""The tests run against the installed package, each in an empty folder that has a copy of `examples/`."""

import shutil
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def scratch_folder(request: pytest.FixtureRequest, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    shutil.copytree(request.config.rootpath / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
