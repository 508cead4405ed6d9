"""Every control at both ends, every preset, and the starting values."""

import math
import re

import numpy as np
import pytest

import ffa_teach as ffa
from ffa_teach import demos

FEW = {"flights": 10}
DEMOS = {
    "seat_choice": {},
    "filling": {},
    "boarding": {},
    "race": {},
    "boarding_time": FEW,
    "chemical_potential": {},
    "occupancy": FEW,
    "seat_changes": FEW,
}
pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def on_show(demo):
    """What the browser has been sent."""
    assert demo.error.value == ""
    if hasattr(demo, "mailbox"):
        return demo.mailbox.value
    assert "nan" not in demo.headline.get_text()
    return bytes(demo.image.value)


def press(demo, text):
    next(b for b in demo.buttons.children if b.description == text).click()


@pytest.fixture(scope="module", params=DEMOS)
def opened(request):
    demo = getattr(demos, request.param)(**DEMOS[request.param])
    yield demo, on_show(demo)
    demo.close()


@pytest.fixture
def demo(opened):
    """Each test ends by checking that Reset brings back the very first picture."""
    demo, first = opened
    yield demo
    press(demo, "Reset")
    assert on_show(demo) == first


def test_every_control_at_both_ends(demo):
    for name, control in demo.controls.items():
        demo.reset()
        if name == "flights":
            demo.set(passengers=1)  # thousands of full flights would take a while
        if name == "rival_temperature":
            demo.set(rival="free-for-all")
        pictures = set()
        for index in (0, len(control.options) - 1):
            control.index = index
            pictures.add(on_show(demo))
        assert len(pictures) == 2, name


@pytest.mark.parametrize("end", [0, -1])
def test_all_controls_at_one_end(demo, end):
    demo.set(**{n: c.options[end][1] for n, c in demo.controls.items() if n != "flights"})
    assert on_show(demo)


def test_every_preset(demo):
    pictures = set()
    for name, values in demo.presets.items():
        demo.preset_menu.value = name
        assert {control: demo[control] for control in values} == values
        assert demo.preset_menu.value == name
        pictures.add(on_show(demo))
    assert len(pictures) == len(demo.presets) >= 4
    demo.set(temperature=0.007)
    assert demo.preset_menu.value == "(none)"


def test_new_flight_is_offered_where_there_is_chance(demo):
    before = on_show(demo)
    if demo.title in ("seat choice", "chemical potential"):
        assert "New flight" not in [b.description for b in demo.buttons.children]
    else:
        press(demo, "New flight")
        assert on_show(demo) != before


def test_temperature_runs_from_the_papers_coldest_to_its_hottest(demo):
    stops = [value for _, value in demo.controls["temperature"].options]
    assert (stops[0], stops[-1]) == (ffa.paper.TEMPERATURES[0], ffa.paper.TEMPERATURES[-1])
    assert np.diff(np.log(stops)).max() < 0.25


def test_assigned_seats_grey_out_the_tastes():
    demo = demos.boarding_time(flights=2)
    for method in ffa.METHODS:
        demo.set(method=method)
        assert on_show(demo)
        assert demo.controls["aisle"].disabled == (method != "free-for-all")
        assert not demo.controls["mean_luggage_time"].disabled


@pytest.mark.parametrize("name", DEMOS)
@pytest.mark.parametrize(
    ("cabin", "temperature"),
    [(ffa.Cabin(rows=1), 0), ([[-1, 0.3, math.inf, 2], [0.1, 0.2, 0.4, -3]], math.inf)],
    ids=["one row, frozen", "a table with a gap, infinitely hot"],
)
def test_unusual_starts(name, cabin, temperature):
    demo = getattr(demos, name)(cabin=cabin, temperature=temperature, **DEMOS[name])
    assert demo["temperature"] == temperature
    assert on_show(demo)
    assert demo.still().width > 1000
    demo.close()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: demos.seat_choice(temperature=-1), "temperature"),
        (lambda: demos.seat_choice(ffa.Cabin(rows=61)), "up to 60 rows"),
        (lambda: demos.occupancy(passengers=121), "120"),
        (lambda: demos.boarding_time(flights=5001), "5,?000"),
        (lambda: demos.race("stefen"), "steffen"),
        (lambda: demos.seat_changes(attempts=21), "0 to 20"),
        (lambda: demos.seat_choice().set(temperature=0.123), "no stop at 0.123"),
    ],
)
def test_bad_values_are_refused_with_the_reason(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_a_misspelt_demo_lists_the_real_ones():
    with pytest.raises(AttributeError, match="seat_choice"):
        demos.seatchoice()


def test_seat_choice_shows_z_and_the_shares():
    demo = demos.seat_choice()
    weights = np.exp([8, 7, 5])
    z = 2 * weights.sum() * np.exp(-0.25 * np.arange(20)).sum()
    assert f"Z = {z:.0f} " in demo.headline.get_text()
    assert [b.get_height() for b in demo.shares.bars] == pytest.approx(
        100 * weights / weights.sum()
    )
    demo.set(temperature=0.01)  # 2 exp(800), which no float can hold
    assert "Z = 5.45 × 10³⁴⁷" in demo.headline.get_text()


def test_each_passenger_takes_their_seat_out_of_z():
    demo, cabin = demos.filling(passengers=0), ffa.Cabin()
    seats = ffa.teleport(cabin, 1, seed=demo.seed).seating_order[0, :3]
    for _ in seats:
        press(demo, "Next passenger")
    first = ffa.partition_function(cabin, 1)
    z = first - np.exp(-cabin.energies.flat[seats]).sum()
    assert f"took {cabin.seat_name(seats[-1])}      Z = {z:.0f}" in demo.headline.get_text()
    assert demo.z_curve.get_ydata()[-1] == pytest.approx(z / first)


def test_the_marked_solution_lies_on_the_curve_of_n():
    demo = demos.chemical_potential(passengers=10, temperature=2)
    mu = demo.solution.get_xdata()[0]
    assert mu == ffa.chemical_potential(ffa.Cabin(), 10, 2)
    assert np.interp(mu, *demo.total.get_data()) == pytest.approx(10, abs=0.01)


def test_simulated_demos_show_the_flights_that_board_many_gives():
    settings = {"flights": 20, "passengers": 40, "mean_luggage_time": 15, "seed": 5}
    many = ffa.board_many(ffa.Cabin(), **settings)
    histogram = demos.boarding_time(**settings)
    assert histogram.mean.get_xdata()[0] == many.mean_time
    assert histogram.bars.get_data().values.sum() == 20
    points = demos.occupancy(**settings).points.dots.get_ydata()
    assert np.array_equal(points, many.by_level().occupancy)


def test_seat_changes_carry_the_points_onto_fermi_dirac():
    demo, gaps = demos.seat_changes(), []
    assert demo.points.dots.get_ydata() == pytest.approx(demo.sequential.get_ydata(), abs=0.03)
    for attempts in (0, 1, 10):
        demo.set(attempts=attempts)
        gaps.append(float(re.search(r"gap (\S+)", demo.headline.get_text())[1]))
    assert gaps[0] > 0.1 > gaps[1] > 0.03 > gaps[2]
    direct = demos.seat_changes(attempts=10)
    assert np.array_equal(direct.points.dots.get_ydata(), demo.points.dots.get_ydata())
