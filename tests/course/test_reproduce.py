from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
from click.testing import CliRunner
from PIL import Image

import ffa_teach as ffa
from ffa_teach.course import reproduce
from ffa_teach.course.cli import main


@pytest.mark.parametrize("name", ffa.paper.CASES)
def test_mean_times_are_within_3_5_percent_of_the_paper(name):
    case = ffa.paper.CASES[name]
    many = ffa.board_many(case.cabin, 500, method=case.method, seed=2008)
    assert many.mean_time == pytest.approx(case.published_time, rel=0.035)


def test_the_line_in_tau_is_within_2_percent_of_the_paper():
    with ProcessPoolExecutor(2) as pool:
        swept = ffa.sweep(
            ffa.Cabin(), "mean_luggage_time", reproduce.LUGGAGE_TIMES, 120, seed=2008, executor=pool
        )
    coefficients, errors = reproduce.fit(swept, 1)
    assert coefficients == pytest.approx(np.polyfit(swept.values, swept.mean_times, 1))
    assert coefficients[0] == pytest.approx(62.2, rel=0.02)
    assert 0.1 < errors[0] < 0.5


def test_the_command_prints_the_table_and_draws_five_figures(tmp_path):
    result = CliRunner().invoke(main, ["reproduce", "--flights", "3", "--out", str(tmp_path / "f")])
    assert result.exit_code == 0, result.output
    for published in ("3380", "3450", "3800", "2900", "2846", "62.2", "306", "7100", "2960"):
        assert any(published in line and "+/-" in line for line in result.output.splitlines())
    figures = sorted((tmp_path / "f").iterdir())
    assert len(figures) == 5
    assert all(np.asarray(Image.open(path)).std() > 10 for path in figures)


def test_an_unusable_folder_is_refused_before_any_flight(tmp_path):
    (tmp_path / "file").touch()
    result = CliRunner().invoke(main, ["reproduce", "--out", str(tmp_path / "file" / "f")])
    assert result.exit_code == 1
    assert "Cannot use" in result.output
    assert "Boarding" not in result.output
