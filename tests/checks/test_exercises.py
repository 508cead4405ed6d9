"""Every check, against the blank, two right answers, and the mistakes that it should name."""

import numpy as np
import pytest
from scipy import stats

from ffa_teach.checks import evaluate, trial
from ffa_teach.checks.exercises.common import FALSE_ALARM, plausible
from ffa_teach.checks.outline import CHECKED, outline
from ffa_teach.checks.registry import all_exercises
from tests.checks import right_answers
from tests.checks.wrong_answers import WRONG
from tests.notebooks import MASTERS, definitions, read

EXERCISES = list(all_exercises())
SEEDS = (0, 1)

# Ids are a promise to stored notebooks and marking sheets. Add to this list; never remove.
RELEASED = """
row_energies partition_function seat_probabilities level_probabilities cold_probabilities
energy_from_log_z free_probabilities draw_seat frequency_and_error teleport choice_entropy
stowing_at_once summarise luggage_line parabola_near_zero separation seat_occupancy
mean_passengers fermi_energy solve_mu dilute_mu cold_mu measured_occupancy level_occupancy
predicted_occupancy occupancy_after chi_squared clock_occupancy sequential_law acceptance
change_seats capacity_from_derivative capacity_from_fluctuations choice_log_probability
log_likelihood best_temperature temperature_interval mystery_temperature energy_gap
"""


def verdict_on(name, function, seed=0):
    return evaluate(name, {name: function, "student_name": "Test Student"}, seed)


def test_every_exercise_in_a_lesson_has_a_check_and_no_id_is_lost():
    in_lessons = {i.id for path in MASTERS for i in outline(read(path)) if i.kind == CHECKED}
    assert set(RELEASED.split()) <= in_lessons <= set(EXERCISES)


@pytest.mark.parametrize("name", EXERCISES)
def test_the_blank_is_not_attempted(name):
    assert evaluate(name, definitions("lessons"), 0).status == "not attempted"


@pytest.mark.parametrize("name", EXERCISES)
def test_both_right_answers_are_right(name):
    for namespace, seed in zip((definitions("solutions"), vars(right_answers)), SEEDS, strict=True):
        verdict = evaluate(name, namespace, seed)
        assert verdict.right, verdict


@pytest.mark.parametrize(
    ("mistake", "name"), [(mistake, name) for mistake in WRONG for name in WRONG[mistake]]
)
def test_a_mistake_is_named_with_an_example(mistake, name):
    for seed in SEEDS:
        verdict = verdict_on(name, WRONG[mistake][name], seed)
        assert (verdict.status, verdict.mistake) == ("not yet", mistake), verdict
        assert verdict.example or not all_exercises()[name].parameters


@pytest.mark.parametrize("name", EXERCISES)
def test_printing_is_told_from_returning(name):
    verdict = verdict_on(name, lambda *case: print(1.5))
    assert verdict.mistake == "printing and not returning"


@pytest.mark.parametrize("name", EXERCISES)
def test_answers_memorised_from_one_seed_fail_on_another(name):
    if name == "mystery_temperature":
        pytest.skip("its input is the student's name, not the seed")
    answers = []

    def recording(*case):
        answers.append(getattr(right_answers, name)(*case))
        return answers[-1]

    assert verdict_on(name, recording, seed=2).right
    replay = iter(answers)
    assert not verdict_on(name, lambda *case: next(replay), seed=3).right


@pytest.mark.parametrize("name", EXERCISES)
def test_no_mistake_that_a_check_knows_passes_or_is_taken_for_another(name, monkeypatch):
    known = []
    monkeypatch.setattr(trial, "WATCHED_CALLS", 0)  # these functions are parts of the checks
    with monkeypatch.context() as patch:
        patch.setattr(
            trial.Trial, "compare", lambda _, cases, right, mistakes, **__: known.extend(mistakes)
        )
        verdict_on(name, lambda *case: 0.0)
    for mistake in known:
        assert verdict_on(name, mistake.function).mistake == mistake.name


@pytest.mark.parametrize("chance", [0.001, 0.05, 0.3, 0.5])
def test_the_statistical_test_keeps_its_false_alarm_rate(chance):
    counts = np.arange(2001)
    refused = [not plausible(np.array([count]), 2000, np.array([chance])) for count in counts]
    assert 0 < stats.binom.pmf(counts[refused], 2000, chance).sum() <= FALSE_ALARM
