"""Binder, as near as can be without an image. Run the slow tests with `pytest -m binder`."""

import os
import shutil
import subprocess
import sys
import tomllib

import psutil
import pytest
from packaging.requirements import Requirement

from tests.browser import lab
from tests.notebooks import LESSONS, ROOT

MEGABYTES = 450  # the least that mybinder.org guarantees
PYTHON = (ROOT / "binder" / "runtime.txt").read_text().strip().removeprefix("python-")
linux = pytest.mark.skipif(sys.platform != "linux", reason="Binder runs Linux")


def run(*command, **options):
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout[-2000:] + result.stderr[-2000:]
    return result.stdout


def test_every_dependency_is_pinned_to_a_version_that_we_allow():
    lines = (ROOT / "binder" / "requirements.txt").read_text().splitlines()
    pins = dict(line.split("==") for line in lines if not line.startswith("#"))
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    for needed in map(Requirement, project["dependencies"]):
        assert pins[needed.name] in needed.specifier


@linux
def test_post_build_refuses_to_run_in_a_checkout(tmp_path):
    (tmp_path / "solutions").mkdir()
    script = ["bash", ROOT / "binder" / "postBuild"]
    env = {"PATH": os.environ["PATH"]}
    result = subprocess.run(script, cwd=tmp_path, env=env, capture_output=True, text=True)
    assert "for Binder alone" in result.stderr and (tmp_path / "solutions").exists()


@linux
@pytest.mark.binder
def test_repo2docker_picks_our_python_and_our_steps(clone, tmp_path):
    run(sys.executable, "-m", "venv", tmp_path)
    run(tmp_path / "bin" / "pip", "install", "jupyter-repo2docker")
    options = "--no-build --user-id 1000 --user-name jovyan --Repo2Docker.default_buildpack=None"
    dockerfile = run(tmp_path / "bin" / "repo2docker", *options.split(), clone)
    assert f"environment.py-{PYTHON}-" in dockerfile.replace("-2e", ".").replace("-2d", "-")
    assert "binder/requirements.txt" in dockerfile and "binder/postBuild" in dockerfile
    assert "ENV REPO_DIR" in dockerfile  # which postBuild relies on


@pytest.fixture(scope="module")
def image(clone, tmp_path_factory):
    """A home folder and environment variables, made by Binder's steps."""
    python = os.environ.get("FFA_TEACH_BINDER_PYTHON") or shutil.which(f"python{PYTHON}")
    if not python:
        lab.unavailable(f"No python{PYTHON} on PATH, or named in FFA_TEACH_BINDER_PYTHON.")
    folder = tmp_path_factory.mktemp("binder")
    home, programs = folder / "home", folder / "env" / "bin"
    run("git", "clone", clone, home)
    run(python, "-m", "venv", programs.parent)
    env = os.environ | {"PATH": f"{programs}:{os.environ['PATH']}", "REPO_DIR": str(home)}
    # pip keeps the real home, where its settings are. The steps that follow write to Binder's.
    env |= {
        "MPLCONFIGDIR": str(home / ".cache" / "matplotlib"),
        "JUPYTERLAB_WORKSPACES_DIR": str(home / ".jupyter" / "lab" / "workspaces"),
    }
    run(programs / "pip", "install", "-r", "binder/requirements.txt", cwd=home, env=env)
    run("binder/postBuild", cwd=home, env=env)
    return home, programs, env | {"BINDER_LAUNCH_HOST": "test"}


@pytest.fixture
def launched(image):
    """Chromium, and a JupyterLab that has one core."""
    home, programs, env = image
    core = min(psutil.Process().cpu_affinity())
    command = ["taskset", "-c", core, programs / "jupyter-lab", "--no-browser", "--allow-root"]
    with lab.chromium() as browser, lab.serve([*command, "--ip=127.0.0.1"], home, env) as server:
        yield browser.new_page(), server


@linux
@pytest.mark.binder
def test_binder_opens_on_the_tour_and_survives_an_ended_kernel(image, launched):
    home, (page, server) = image[0], launched
    assert not list(home.glob("solutions")) + list(home.glob(".git"))
    assert list(home.glob(".cache/matplotlib/fontlist*"))
    lab.open_notebook(page, server)
    assert "A tour" in page.locator(".jp-Notebook h1").inner_text()
    lab.run_all(page)
    lab.move_slider(lab.show_demo(page), "temperature T", "End")
    assert page.get_by_text("Binder keeps nothing.").count() == 1
    print(f"tour: {server.memory():.0f} MB")
    assert server.memory() < MEGABYTES

    lab.choose(page, "Kernel", "Shut Down Kernel")
    page.locator("#jp-main-statusbar").get_by_text("No Kernel").wait_for()
    lab.choose(page, "Kernel", "Restart Kernel and Run All Cells…")
    page.locator("#jp-main-statusbar").get_by_text("| Busy").wait_for()
    lab.show_demo(page, 4)  # the tour's last
    lab.move_slider(lab.show_demo(page), "temperature T", "End")


@linux
@pytest.mark.binder
def test_a_lesson_runs_within_binders_memory(launched):
    page, server = launched
    lab.open_notebook(page, server, f"lessons/{LESSONS[5].name}")
    lab.run_all(page)
    lab.move_slider(lab.show_demo(page), "temperature T", "End")
    print(f"lesson 5: {server.memory():.0f} MB")
    assert server.memory() < MEGABYTES
