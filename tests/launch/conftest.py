import shutil
import subprocess

import pytest

from tests.browser.lab import unavailable
from tests.notebooks import ROOT

SHIPPED = ("ffa_teach", "lessons", "solutions", "binder", "pyproject.toml", "README.md", "LICENSE")


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """The project as it stands, committed to a new repository."""
    if not shutil.which("git"):
        unavailable("No git on PATH.")
    folder = tmp_path_factory.mktemp("clone")
    for name in SHIPPED:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__*__"))
        else:
            shutil.copy(ROOT / name, folder)
    git = ["git", "-c", "user.name=test", "-c", "user.email=test", "-c", "commit.gpgsign=false"]
    for step in (["init"], ["add", "-A"], ["commit", "-m", "test"]):
        subprocess.run([*git, *step], cwd=folder, check=True, capture_output=True)
    return folder
