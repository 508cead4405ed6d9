"""A course folder for real nbgrader, made from our masters."""

import os
import shutil
import subprocess
import sys
import sysconfig

from tests.grading.handing_in import SOLUTIONS, save, table


class NbgraderCourse:
    """Each lesson is one assignment."""

    def __init__(self, folder, lessons):
        self.folder = folder
        for lesson in lessons:
            (folder / "source" / lesson).mkdir(parents=True)
            shutil.copy(SOLUTIONS / f"{lesson}.ipynb", folder / "source" / lesson)
        self.run("generate_assignment", "*")

    def run(self, *arguments):
        # A kernel called python3 that is installed elsewhere must not be picked.
        private = {"JUPYTER_DATA_DIR": str(self.folder), "JUPYTER_CONFIG_DIR": str(self.folder)}
        private["PYTHONDONTWRITEBYTECODE"] = ""  # or each kernel may compile SciPy anew
        # nbgrader calls alembic by name, and this environment may not have been activated.
        private["PATH"] = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
        result = subprocess.run(
            [sys.executable, "-m", "nbgrader", *arguments],
            cwd=self.folder,
            env=os.environ | private,
            capture_output=True,
        )
        assert result.returncode == 0, result.stderr.decode(errors="replace")

    def submit(self, student, lesson, content):
        save(self.folder / "submitted" / student / lesson, {f"{lesson}.ipynb": content})

    def scores(self):
        """(score, most possible) by (student, lesson)."""
        self.run("export")
        return {
            (row["student_id"], row["assignment"]): (float(row["score"]), float(row["max_score"]))
            for row in table(self.folder / "grades.csv")
        }
