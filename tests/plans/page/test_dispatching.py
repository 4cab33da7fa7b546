"""The page as a dispatcher uses it: in print, on a phone, by keyboard, and with the browser's Back."""

from dataclasses import replace
from importlib import import_module
from itertools import pairwise

import numpy as np
import pytest
from cases import example
from plans.page.reading import (
    PACKAGE_COLOUR,
    SECOND_COLOUR,
    metres_per_pixel,
    overflows,
    package_at,
    pixels_in,
    pixels_of,
    relay,
)

from ddt import Agent, Instance
from ddt.generators import generate

pytestmark = pytest.mark.slow

PHONE = {"width": 390, "height": 700, "has_touch": True, "is_mobile": True}
INK = (28, 36, 48)
RECORD_TEXTS = """() => {
    const fillText = CanvasRenderingContext2D.prototype.fillText;
    window.texts = {};
    CanvasRenderingContext2D.prototype.fillText = function (text, x, y) {
        const half = this.measureText(text).width / 2;
        (texts[this.canvas.parentElement.id] ??= {})[text] = [x - half, y - 6, x + half, y + 6];
        fillText.call(this, text, x, y);
    };
}"""


def labels_of(page):
    """The box of each text on the map of the screen, in pixels."""
    page.evaluate(RECORD_TEXTS)
    page.evaluate("screenMap.draw()")
    return page.evaluate("texts.map")


def is_in_window(page, locator):
    box, window = locator.bounding_box(), page.viewport_size
    is_across = box["x"] >= 0 and box["x"] + box["width"] <= window["width"]
    return is_across and box["y"] >= -1 and box["y"] + box["height"] <= window["height"] + 1


def hospitals():
    """Three drones relay along four hospitals. Each starts at its pickup, and flies home along its own leg."""
    places = {"Blood bank": (0, 0), "District hospital": (46, -2), "Mission hospital": (72, 8), "Hill clinic": (92, 1)}
    hops = list(pairwise(places))
    drones = [Agent(f"drone of {u}", 25, edges=[(u, v)], start=u, range=10**5, returns=True) for u, v in hops]
    positions = {name: (1000 * x, 1000 * y) for name, (x, y) in places.items()}
    edges = [(u, v, 30_000) for u, v in hops]
    return Instance("Blood bank", "Hill clinic", drones, edges=edges, positions=positions, time_unit="s")


def test_a_print_after_a_pan_and_a_zoom_has_the_whole_plan_and_the_chosen_part(show):
    page = show(example("valley"))
    page.evaluate(RECORD_TEXTS)
    assert "on the screen" not in printed_sheet(page).get_textpage().get_text_range()
    page.click("#zoom-in")
    page.press("#map", "ArrowLeft")
    scale = page.inner_text("#map .scale")
    page.evaluate("texts = {}")
    sheet = printed_sheet(page)
    texts = page.evaluate("texts")
    assert {"hospital", "clinic", *"123456"} <= texts["printed-plan"].keys()
    assert "3" in texts["printed-part-map"] and "clinic" not in texts["printed-part-map"]
    assert "on the screen" in sheet.get_textpage().get_text_range()
    first_map = sheet.render(scale=4 / 3).to_pil().crop((0, 150, 794, 350))  # in the pixels of CSS
    assert np.ptp(pixels_in(first_map, INK)[:, 0]) > 570
    assert page.inner_text("#map .scale") == scale and not page.is_visible("#printed")


def printed_sheet(page):
    return import_module("pypdfium2").PdfDocument(page.pdf(format="A4"))[0]


def test_the_wheel_over_the_map_scrolls_the_page_and_zooms_only_with_control(show):
    page = show(relay(), height=500)
    scale = metres_per_pixel(page)
    page.mouse.move(300, 300)
    page.mouse.wheel(0, 100)
    page.wait_for_function("() => scrollY === 100")
    assert metres_per_pixel(page) == scale
    page.keyboard.down("Control")
    page.mouse.wheel(0, -300)
    page.screenshot()  # which waits for the next frame, and so for the wheel
    assert metres_per_pixel(page) == pytest.approx(scale / 2, rel=0.02) and page.evaluate("scrollY") == 100


@pytest.mark.parametrize(("fingers", "moves_map"), [([150], False), ([150, 220], True)])
def test_one_finger_on_the_map_scrolls_the_page_and_two_move_the_map(show, fingers, moves_map):
    page = show(relay(), **PHONE)
    assert page.is_visible(".with-fingers") and not page.is_visible(".with-mouse")
    before = package_at(page, 400)
    start = page.locator("#map").bounding_box()["y"] + 200
    session = page.context.new_cdp_session(page)
    for kind, up in [("touchStart", 0), *(("touchMove", up) for up in range(10, 90, 10))]:
        points = [{"x": x, "y": start - up, "id": finger} for finger, x in enumerate(fingers)]
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    page.screenshot()
    assert (page.evaluate("scrollY") == 0) == moves_map
    session.send("Input.dispatchTouchEvent", {"type": "touchCancel", "touchPoints": []})
    assert package_at(page, 400) - before == pytest.approx([0, -80 * moves_map], abs=2)


def test_the_route_hides_no_area(show):
    valley = example("valley")
    page = show(valley)
    for agent in valley.agents:
        page.select_option("#areas", agent.name)
        pale = page.evaluate("getComputedStyle(byId('area-colour')).backgroundColor.match(/[0-9]+/g).map(Number)")
        assert len(pixels_of(page, pale)) > 200, agent.name


def test_the_route_hides_no_way_home(show):
    page = show(relay())
    line = package_at(page, 0)[1]
    drone = pixels_of(page, SECOND_COLOUR)
    near_the_middle = drone[abs(drone[:, 0] - np.quantile(drone[:, 0], 0.25)) < 30]
    offsets = near_the_middle[:, 1] - line
    assert (offsets < -3).any(), "the empty run keeps to its right"
    returning = show(hospitals())
    returning.select_option("#areas", "no agent")
    x, y = pixels_of(returning, SECOND_COLOUR).T
    off_the_leg = abs(y - np.polyval(np.polyfit(x, y, 1), x)) > 6
    assert (off_the_leg & (abs(x - x.mean()) < 50)).sum() > 20


@pytest.mark.parametrize("width", [390, 768, 1000])
def test_on_a_narrow_screen_each_row_shows_all_its_cells_at_once(show, width):
    page = show(hospitals(), **PHONE | {"width": width})
    assert not overflows(page)
    for row in page.locator("#itinerary tbody tr").all():
        row.evaluate("row => row.scrollIntoView({block: 'center'})")
        assert all(is_in_window(page, row.locator(f".{cell}")) for cell in ("agent", "start", "end", "range-left"))


@pytest.mark.parametrize("width", [320, 390, 1200])
def test_no_name_stands_at_the_marker_of_another_stop(show, width):
    page = show(hospitals(), width=width)
    labels = labels_of(page)
    stops = page.evaluate("plan.map.names.map((name, vertex) => [name, view.toScreen(plan.map.points[vertex])])")
    for name, _ in stops:
        box = labels[name]
        gaps = {other: np.hypot(*np.clip(pixel, box[:2], box[2:]) - pixel) for other, pixel in stops}
        own = gaps.pop(name)
        assert min(gaps.values()) > min(own + 5, 18), name


def test_choosing_a_leg_or_an_area_brings_it_into_view(show):
    page = show(hospitals(), **PHONE)
    for _ in range(3):
        page.click("#zoom-in")
    page.locator("#itinerary tr", has_text="carrying").last.click()
    assert is_in_window(page, page.locator("#map")) and len(pixels_of(page, PACKAGE_COLOUR))
    assert {"Mission hospital", "Hill clinic"} <= labels_of(page).keys()
    page.select_option("#areas", "drone of Blood bank")
    assert {"Blood bank", "District hospital"} <= labels_of(page).keys()
    assert page.inner_text("#area-facts") == "90 km/h, range 100 km" and not overflows(page)
    page.locator(".lane .agent").last.click()
    assert "Hill clinic" in labels_of(page)


def test_the_keyboard_reaches_the_areas_and_the_itinerary(show):
    page = show(relay())
    page.focus("#slider")
    page.keyboard.press("Tab")
    page.keyboard.type("dr")
    assert page.input_value("#areas") == "drone" and page.inner_text("#area-facts") == "72 km/h, range 10 km"
    for key in "Tab", "ArrowDown", "Enter":
        page.keyboard.press(key)
    assert page.inner_text("#clock") == "0:03:20"
    for key in "End", "Space":
        page.keyboard.press(key)
    assert page.inner_text("#clock") == "0:13:20"
    page.keyboard.press("Shift+Tab")
    assert page.evaluate("document.activeElement.id") == "areas"


def test_after_back_the_controls_agree_with_the_map(show):
    page = show(relay())
    page.fill("#slider", "900")
    page.select_option("#areas", "drone")
    page.goto("about:blank")
    page.go_back()
    page.screenshot()  # by the next frame, the browser has restored what it restores
    shown = page.input_value("#slider"), page.inner_text("#clock"), page.input_value("#areas")
    areas = page.evaluate("screenMap.areas.map((agent) => agent.name)")
    as_new = ("0", "0:00:00", "the carriers"), ["van", "drone"]
    as_left = ("900", "0:15:00", "drone"), ["drone"]
    assert (shown, areas) in (as_new, as_left)


def test_named_places_are_labelled_beside_streets_and_stay_text(show):
    streets = generate("couriers-4-20-1500")
    some = [streets.source, streets.target, *streets.numbered.names[300::400]]
    names = {vertex: f"<b>Site {number}" for number, vertex in enumerate(some)}
    page = show(replace(streets, names=names))
    assert set(names.values()) <= labels_of(page).keys() and page.is_visible("[data-kind=place]")
    assert page.title() == "Delivery from <b>Site 0 to <b>Site 1" and "<b>Site 1" in page.inner_text("#itinerary")
