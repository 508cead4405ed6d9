from collections import Counter

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ffa_teach as ffa

NOMINAL = ffa.Cabin().energies
pytestmark = pytest.mark.filterwarnings("error")


def excess(energies, passengers, mu, temperature):
    """sum n - N with 60 digits and an unbounded exponent. Whole seats are cancelled exactly."""
    whole, tails = -passengers, []
    for energy, seats in Counter(np.ravel(energies).tolist()).items():
        x = (mpmath.mpf(energy) - mu) / temperature
        whole += seats * (x < 0)
        tails.append((-1 if x < 0 else 1) * seats / (mpmath.exp(abs(x)) + 1))
    return whole + mpmath.fsum(tails)


def assert_solves(energies, passengers, temperature):
    """N(mu) only rises, so the true root lies between any two points where its sign differs."""
    with mpmath.workdps(60):
        mu = mpmath.mpf(ffa.chemical_potential(energies, passengers, temperature))
        margin = 1e-9 * max(1, abs(mu))
        assert excess(energies, passengers, mu - margin, temperature) < 0
        assert excess(energies, passengers, mu + margin, temperature) > 0


@pytest.mark.parametrize("temperature", [1e-300, 1e-9, 1e-3, 0.02, 0.12, 0.13, 1, 43, 1e4, 1e6])
def test_every_load_of_the_nominal_cabin(temperature):
    for passengers in range(1, 120):
        assert_solves(NOMINAL, passengers, temperature)


@settings(max_examples=300)
@given(
    st.lists(st.floats(-100, 100) | st.integers(-3, 3), min_size=2, max_size=30),
    st.floats(-12, 6),
    st.data(),
)
def test_any_cabin(energies, log_temperature, data):
    assert_solves(energies, data.draw(st.integers(1, len(energies) - 1)), 10**log_temperature)


def test_hot_and_half_full_with_mu_near_zero():
    # The hardest corner: mu must be right to 1e-15 of T.
    assert_solves(NOMINAL - NOMINAL.mean(), 60, 1e6)
    assert_solves(np.linspace(-1, 2, 6000) ** 3 - 1, 3000, 1e6)


@pytest.mark.parametrize(
    ("passengers", "temperature", "mu"),
    [
        (60, 1, -4.31131264509),
        (60, 0.1, -4.29126965357),
        (60, 0.001, -4.25069314718),
        (1, 1, -10.5084321853),
        (58, 0.001, -4.375),
        (58, 0, -4.375),
        (60, 0, -4.25),
        (0, 1, -np.inf),
        (120, 0, np.inf),
        (59, np.inf, -np.inf),
        (60, np.inf, NOMINAL.mean()),
    ],
)
def test_known_values(passengers, temperature, mu):
    assert ffa.chemical_potential(NOMINAL, passengers, temperature) == pytest.approx(mu, abs=1e-10)


def test_the_fermi_energy_is_the_first_empty_seat():
    assert [ffa.fermi_energy(NOMINAL, n) for n in (0, 57, 58, 120)] == [-8, -4.5, -4.25, np.inf]


@pytest.mark.parametrize("temperature", [0, 5e-324, 1e-18, 1e-3])
def test_a_part_filled_level_shares_its_passengers(temperature):
    occupancy = ffa.fermi_occupancy(NOMINAL, 60, temperature)
    assert occupancy[NOMINAL == -4.25] == pytest.approx([1 / 3] * 6)


@given(st.floats(-1, 1), st.integers(0, 119), st.floats(min_value=0, allow_infinity=True))
def test_occupancies_add_up_and_skip_taken_seats(slope, passengers, temperature):
    energies = ffa.Cabin(slope=slope).energies.copy()
    energies[3, 3] = np.inf
    occupancy = ffa.fermi_occupancy(energies, passengers, temperature)
    assert occupancy.sum() == pytest.approx(passengers)
    assert occupancy[3, 3] == 0


def test_the_distribution_and_its_limits():
    seats = [-1, 0, 1, np.inf]
    assert ffa.fermi_dirac(seats, 0, 2) == pytest.approx(1 / (np.exp(np.divide(seats, 2)) + 1))
    assert ffa.fermi_dirac(seats, 0, 0).tolist() == [1, 0.5, 0, 0]
    assert ffa.fermi_dirac(seats, 0, np.inf).tolist() == [0.5, 0.5, 0.5, 0]
    assert ffa.fermi_dirac(seats, np.inf, 1).tolist() == [1, 1, 1, 0]
    assert ffa.fermi_dirac(seats, -np.inf, 0).tolist() == [0, 0, 0, 0]
    assert ffa.fermi_dirac(3, 3, 1) == 0.5
