"""The demos in real JupyterLab, live and as still pictures."""

import shutil

import nbformat
import pytest

from tests.browser import lab

CELLS = (
    "from ffa_teach import demos\ndemos.seat_choice()",
    "demos.boarding()",
    "demos.occupancy(flights=10)",
    "broken = demos.filling()\nbroken.shares.show = None\nbroken",
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("lab")


@pytest.fixture(scope="module")
def server(browser, folder):
    with lab.serve(lab.LAB, folder) as server:
        yield server


@pytest.fixture(scope="module")
def live(browser, server, folder):
    """A notebook that has been run, and saved as it then stood."""
    lab.write_notebook(folder / "live.ipynb", *CELLS)
    page = browser.new_page(viewport={"width": 1280, "height": 2900})
    lab.open_notebook(page, server, "live.ipynb")
    lab.run_all(page)
    with page.expect_response(lambda r: r.request.method == "PUT" and "live.ipynb" in r.url):
        page.keyboard.press("ControlOrMeta+s")
    shutil.copy(folder / "live.ipynb", folder / "trusted.ipynb")
    yield page
    page.close()


def stills(page):
    return page.locator(".jp-RenderedImage img:visible")


def test_a_slider_changes_the_picture_and_reset_brings_it_back(live):
    demo = lab.show_demo(live, 0)
    first = lab.picture(demo)
    lab.move_slider(demo, "temperature T", "Home")
    assert "0.00429 eV" in lab.slider(demo, "temperature T").inner_text()
    assert lab.cut_off(demo) == []
    demo.get_by_role("button", name="Reset").press("Enter")
    lab.wait_for(live, lambda: lab.picture(demo) == first)
    assert stills(live).count() == 0


def test_the_last_picture_matches_the_controls_after_a_long_run_is_dropped(live):
    demo = lab.show_demo(live, 2)
    first = lab.picture(demo)
    lab.move_slider(demo, "flights", "End")
    for key in ("ArrowRight", "ArrowRight", "ArrowLeft", "ArrowLeft"):
        lab.slider(demo, "temperature T").locator(".noUi-handle").press(key)
    lab.move_slider(demo, "flights", "Home")
    lab.wait_for(live, lambda: lab.picture(demo) == first)
    live.wait_for_timeout(500)
    assert lab.picture(demo) == first


def test_an_error_appears_in_the_demo(live):
    demo = lab.show_demo(live, 3)
    demo.get_by_role("button", name="Next passenger").click()
    assert "TypeError" in demo.get_by_role("alert").inner_text()


def test_the_player_runs_follows_its_controls_and_saves_itself(live, page, tmp_path):
    demo = lab.show_demo(live, 1)
    player = demo.frame_locator("iframe")
    demo.get_by_label("race against").select_option("steffen")
    player.locator("#scene[aria-label*=steffen]").wait_for()
    player.locator("#speed").select_option("1000")
    player.locator("#play").click()
    player.locator("#scene[aria-label*='steffen: all seated']").wait_for()

    with live.expect_download() as download:
        player.locator("#save").click()
    download.value.save_as(tmp_path / "race.html")
    page.goto((tmp_path / "race.html").as_uri())
    page.keyboard.press("End")
    assert page.locator("#scene").get_attribute("aria-label").count("all seated") == 2


def test_running_a_cell_again_frees_its_figure(server, folder, page):
    source = (
        "import gc; from ffa_teach import demos; from matplotlib.figure import Figure\n"
        "demo = demos.seat_choice(); gc.collect()\n"
        "print('figures:', sum(type(thing) is Figure for thing in gc.get_objects())); demo"
    )
    lab.write_notebook(folder / "again.ipynb", source)
    lab.open_notebook(page, server, "again.ipynb")
    for _ in range(2):
        lab.run_all(page)
    assert page.locator(".jp-OutputArea-output").first.inner_text().strip() == "figures: 1"


def test_the_player_follows_the_dark_theme(live):
    scene = lab.show_demo(live, 1).frame_locator("iframe").locator("#scene")
    corner = "canvas => canvas.getContext('2d').getImageData(0, 0, 1, 1).data[0]"
    assert scene.evaluate(corner) > 200
    lab.choose(live, "Settings", "Theme", "JupyterLab Dark")
    lab.wait_for(live, lambda: scene.evaluate(corner) < 50)


@pytest.mark.parametrize("trusted", [True, False], ids=["trusted", "untrusted"])
def test_a_reopened_notebook_shows_still_pictures(live, server, folder, page, trusted):
    name = "trusted.ipynb" if trusted else "untrusted.ipynb"
    if not trusted:
        notebook = nbformat.read(folder / "trusted.ipynb", 4)
        notebook.cells[0].source += " "  # Jupyter's signature no longer fits
        nbformat.write(notebook, folder / name)
    stored = page.request.get(server.address(f"/api/contents/{name}")).json()["content"]
    assert stored["cells"][0]["metadata"]["trusted"] == trusted

    page.set_viewport_size({"width": 1280, "height": 2900})
    lab.open_notebook(page, server, name)
    lab.wait_for(page, lambda: stills(page).count() == len(CELLS))
    text = page.locator(".jp-Notebook").inner_text()
    assert text.count("A still picture") == len(CELLS)
    assert "widget" not in text.lower()


def test_an_html_export_shows_still_pictures(live, folder, page):
    from nbconvert import HTMLExporter

    html, _ = HTMLExporter().from_filename(str(folder / "trusted.ipynb"))
    page.set_content(html, wait_until="domcontentloaded")
    assert stills(page).count() == len(CELLS)
