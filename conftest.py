"""Settings for `pytest --nbval solutions/` and for the property tests."""

import importlib.util


def pytest_collectstart(collector):
    # nbval compares each output's plain text. A demo's HTML and a progress bar differ by run.
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("text/html", "stderr")


def pytest_itemcollected(item):
    # In Jupyter a final semicolon hides a cell's value. Under nbval it does not.
    if hasattr(item, "cell") and item.cell.source.rstrip().endswith(";"):
        item.cell.source += "\npass"


if importlib.util.find_spec("hypothesis"):  # an instructor who only runs nbval has none
    from hypothesis import settings

    settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
    settings.load_profile("seeded")
