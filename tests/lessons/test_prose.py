"""Numbers that the lessons state in words, and that none of their cells prints."""

import numpy as np
import pytest
from pytest import approx

import ffa_teach as ffa
from tests.notebooks import MASTERS, read

CABIN = ffa.Cabin()
ENERGIES = CABIN.energies.ravel()
HALF_FULL = {"passengers": 60, "mean_luggage_time": 15}


def says(lesson, *phrases):
    """Ties a test to its sentence, so that rewording one sends the author to the other."""
    text = "\n".join(c.source for c in read(MASTERS[lesson]).cells if c.cell_type == "markdown")
    for phrase in phrases:
        assert phrase in text


def mean_time(cabin=CABIN, flights=40, **keywords):
    return ffa.board_many(cabin, flights, seed=1, **keywords).mean_time


def gap(many, temperature):
    theory = many.cabin.levels.average(
        ffa.fermi_occupancy(many.cabin, many.passengers, temperature)
    )
    return np.abs(many.by_level().occupancy - theory).max()


def test_hot_or_level_cabins_board_faster():
    says(0, "under 3000 steps", "Slower. They all want")
    assert mean_time(ffa.Cabin(slope=0), 100) < 3000
    assert mean_time(temperature=43) < mean_time() < mean_time(temperature=0.1)


def test_shares_of_the_first_choice():
    says(1, "above about 3 eV", "One third", "the three shares stay put")
    for temperature, middles_win in ((2.8, False), (3.0, True)):
        _, window, middle = [4, 2, 4] * ffa.boltzmann_probabilities([-8, -7, -5], temperature)
        assert (middle > window) == middles_win
    middles = CABIN.seat_types == "middle"
    assert ffa.boltzmann_probabilities(CABIN, 1e4)[middles].sum() == approx(1 / 3, abs=1e-3)
    steep, nominal = (ffa.boltzmann_probabilities(c, 1) for c in (ffa.Cabin(slope=1), CABIN))
    assert steep.sum(axis=0) == approx(nominal.sum(axis=0))


def test_when_the_middle_seats_go():
    says(2, "about three passengers in ten", "nearly six times")
    kinds = CABIN.seat_types.ravel()[ffa.teleport(CABIN, 2000, seed=1).seating_order]
    assert np.mean(kinds[:, 55:65] == "middle") == approx(0.3, abs=0.02)
    p = ffa.boltzmann_probabilities(CABIN, 1)
    assert 5.5 < p[0, 1] / p[19, 2] < 6


def test_boarding_methods_and_limits():
    says(3, "about a quarter slower", "nearly level", "a little over 6000", "a little above")
    sorted_by_column = mean_time(flights=100, method="window-middle-aisle")
    assert mean_time(flights=100) / sorted_by_column == approx(1.25, abs=0.04)
    assert mean_time(ffa.paper.CASES["All seats equal"].cabin, 100) / sorted_by_column < 1.1
    assert 6000 < mean_time(method="back-to-front") < 6500
    assert mean_time(ffa.Cabin(slope=50)) < 6500
    says(3, "wanders around 230", "about 2 % faster")
    assert ffa.board_many(CABIN, 300, seed=2).time_spread == approx(230, rel=0.1)
    assert mean_time(flights=300, method="random") / 2846 == approx(0.98, abs=0.01)
    assert 306 < mean_time(mean_luggage_time=0) < 450


def test_the_gap_and_the_hot_limit():
    says(4, "about $10^{-54}$", r"T\ln 11")
    above = ffa.fermi_dirac(ENERGIES, -4.375, 0.001)[ENERGIES > -4.375].sum()
    assert round(np.log10(above)) == -54
    hot = ffa.chemical_potential(ENERGIES, 10, 1000)
    assert hot == approx(ENERGIES.mean() - 1000 * np.log(11), abs=0.01)


def test_where_the_gap_comes_from():
    says(5, "32 levels, of two, four or six", "within about 0.08", "teleported passengers match")
    assert len(CABIN.levels.energies) == 32 and set(CABIN.levels.degeneracy) == {2, 4, 6}
    cold, _, warm, _ = ffa.paper.TEMPERATURES
    boarded = ffa.board_many(CABIN, 1000, temperature=warm, seed=1, **HALF_FULL)
    assert gap(boarded, warm) == approx(0.08, abs=0.02)
    assert gap(ffa.teleport(CABIN, 500, temperature=cold, passengers=60, seed=1), cold) < 0.001
    assert gap(ffa.board_many(CABIN, 300, temperature=cold, seed=1, **HALF_FULL), cold) > 0.1


def test_the_gap_stays_in_a_larger_cabin():
    says(5, "enlarging the cabin; the gap stays")
    large = ffa.Cabin.from_energies(np.tile(CABIN.energies, (10, 1)))
    assert gap(ffa.teleport(large, 200, passengers=600, seed=1), 1) == approx(0.11, abs=0.02)


@pytest.mark.parametrize(("attempts", "stated"), [(0, 0.11), (1, 0.065), (5, 0.01)])
def test_seat_changes_close_the_gap(attempts, stated):
    says(6, "from about 0.11 to 0.065 after one attempt each, and to about 0.01 after five")
    boarded = ffa.teleport(CABIN, 8000, passengers=60, seed=1)
    settled = ffa.equilibrium.change_seats(boarded, 1, attempts=attempts, seed=2)
    assert gap(settled, 1) == approx(stated, abs=0.01)


def test_the_linear_range_of_the_heat_capacity():
    says(6, "only from about 0.1 to 0.2 eV", "$g = 24$")
    share = {
        t: ffa.equilibrium.heat_capacity(CABIN, 60, t) / (np.pi**2 / 3 * 24 * t)
        for t in (0.04, 0.1, 0.2, 0.5)
    }
    assert [share[0.1], share[0.2]] == approx([1, 1], abs=0.06)
    assert max(share[0.04], share[0.5]) < 0.8
