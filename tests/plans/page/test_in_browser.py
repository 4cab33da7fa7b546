"""The page in Chromium. Once `DDT_BROWSER` names the browser, as in CI, nothing here is skipped."""

from dataclasses import replace
from fractions import Fraction
from importlib import import_module

import numpy as np
import pytest
from plans.page.reading import (
    NAMES,
    SECOND_COLOUR,
    ZONE_COLOUR,
    metres_per_pixel,
    overflows,
    package_at,
    pixels_in,
    pixels_of,
    relay,
)

import ddt
from ddt import Agent, Instance, Leg, Result

pytestmark = pytest.mark.slow


def test_the_slider_moves_the_package_as_far_as_the_scale_bar_says(show):
    page = show(relay())
    start = package_at(page, 0)
    for second, metres, words in [
        (100, 1000, "Leg 1: van carries the package to bridge."),
        (600, 4000, "Leg 2: drone loads the package at bridge."),
        (900, 6000, "Leg 2: drone carries the package to clinic."),
        (1000, 8000, "The package has been delivered to clinic."),
    ]:
        assert (package_at(page, second) - start) * metres_per_pixel(page) == pytest.approx([metres, 0], abs=30)
        assert page.inner_text("#now") == words
    assert page.inner_text("#clock") == "0:16:40"


def test_the_itinerary_and_the_timeline_show_each_movement_and_set_the_time(show):
    page = show(relay())
    assert page.inner_text("#status") == "Optimal"
    row = page.locator("#itinerary tr", has_text="empty run")
    cells = ["2", "drone", "empty run", "clinic", "bridge", "0:03:20", "0:06:40", "0:03:20", "4 km", "6 km", ""]
    assert row.locator("td").all_inner_texts() == cells
    row.click()
    assert page.inner_text("#clock") == "0:03:20"
    lane = page.locator(".lane", has_text="drone")
    track, loading = lane.locator(".track").bounding_box(), lane.locator(".loading").bounding_box()
    shares = np.array([loading["x"] - track["x"], loading["width"]]) / track["width"]
    assert shares == pytest.approx([0.4, 0.4], abs=0.01)
    lane.locator(".loading").click()
    assert "loads" in page.inner_text("#now")


def test_an_agent_moves_on_its_empty_run(show):
    page = show(relay())
    source = package_at(page, 0)
    page.fill("#slider", "250")
    drone = pixels_of(page, SECOND_COLOUR)
    off_the_route = drone[(drone[:, 1] - source[1] > 4) & ((drone[:, 0] - source[0]) * metres_per_pixel(page) > 6500)]
    assert (np.median(off_the_route[:, 0]) - source[0]) * metres_per_pixel(page) == pytest.approx(7000, abs=100)


def test_play_runs_pauses_and_stops_at_the_end(show):
    page = show(relay())
    page.clock.install()
    page.click("#play")
    page.clock.run_for(1000)
    page.click("#play")
    paused = page.input_value("#slider")
    page.clock.run_for(1000)
    assert page.input_value("#slider") == paused != "0"
    page.fill("#slider", "990")
    page.click("#play")
    page.clock.run_for(1000)
    assert (page.input_value("#slider"), page.inner_text("#play")) == ("1000", "Play")


def test_the_mouse_the_keys_and_the_buttons_pan_and_zoom(show):
    page = show(relay())
    before, scale, zone = package_at(page, 400), metres_per_pixel(page), pixels_of(page, ZONE_COLOUR)
    assert np.ptp(zone, axis=0) * scale == pytest.approx([2000, 1000], rel=0.05)
    page.mouse.move(300, 300)
    page.mouse.down()
    page.mouse.move(340, 330, steps=3)
    page.mouse.up()
    page.keyboard.press("ArrowLeft")
    assert package_at(page, 400) - before == pytest.approx([100, 30], abs=1)
    assert pixels_of(page, ZONE_COLOUR).mean(axis=0) - zone.mean(axis=0) == pytest.approx([100, 30], abs=2)
    page.dispatch_event("#map", "wheel", {"deltaY": -300, "ctrlKey": True, "clientX": 300, "clientY": 300})
    page.click("#zoom-in")
    assert metres_per_pixel(page) == pytest.approx(scale / 4, rel=0.01)
    page.click("#show-all")
    assert package_at(page, 400) == pytest.approx(before, abs=1)


def test_two_fingers_zoom_on_a_phone(show):
    page = show(relay(), width=360, has_touch=True)
    scale, session = metres_per_pixel(page), page.context.new_cdp_session(page)
    for kind, places in [("touchStart", [150, 200]), ("touchMove", [100, 250]), ("touchEnd", [])]:
        fingers = [
            {"x": x, "y": page.locator("#map").bounding_box()["y"] + 100, "id": finger}
            for finger, x in enumerate(places)
        ]
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    page.screenshot()  # which waits for the next frame, and so for the touches
    assert metres_per_pixel(page) == pytest.approx(scale / 3, rel=0.02)


@pytest.mark.parametrize("width", [320, 1200])
def test_names_stay_text_and_do_not_widen_the_page(show, width):
    instance = relay(*NAMES)
    page = show(instance, replace(ddt.solve(instance), method=NAMES[0]), width)
    assert set(page.locator("#itinerary td:not(.remark) bdi").all_text_contents()) == set(NAMES)
    assert page.locator("#timeline bdi").all_text_contents() == NAMES[3:]
    assert page.title() == f"Delivery from {NAMES[0]} to {NAMES[2]}"
    assert NAMES[0] in page.inner_text("#claim") and NAMES[1] in page.inner_text("#now")
    assert page.evaluate("[window.ran, document.scripts.length]") == [None, 2]
    assert not overflows(page)


def test_a_print_has_both_layers_of_the_map_and_the_itinerary_but_no_controls(show):
    page = show(relay(van=NAMES[-1]), width=360)
    scale = metres_per_pixel(page)
    printed = import_module("pypdfium2").PdfDocument(page.pdf(format="A4"))
    text = "".join(sheet.get_textpage().get_text_range() for sheet in printed)
    assert "0:16:40" in text and "6 km" in text and "Play" not in text
    picture = printed[0].render(scale=4 / 3).to_pil()  # in the pixels of CSS
    the_map = picture.crop((0, 0, picture.width, 550))
    assert len(pixels_in(the_map, ZONE_COLOUR)) > 5000 and len(pixels_in(the_map, SECOND_COLOUR)) > 400
    assert metres_per_pixel(page) == pytest.approx(scale)


def test_without_scripts_the_claim_and_the_itinerary_remain(show):
    page = show(relay(), java_script_enabled=False)
    assert "Delivered after 16 min 40 s" in page.inner_text("#claim") and "4 km" in page.inner_text("#itinerary")


def test_an_invented_layout_says_so_and_has_no_scale(show):
    page = show(replace(relay(), positions={}))
    assert "invented" in page.inner_text("#layout-note") and not page.is_visible("#map .scale")
    assert np.hypot(*package_at(page, 1000) - package_at(page, 0)) > 300


@pytest.mark.parametrize("size", [1, 10**15, "1e-12"])
def test_a_line_of_any_size_is_played_with_a_handover_between_its_vertices(show, size):
    end = 4 * Fraction(size)
    line = Instance(end, 0, [Agent("van", 1, interval=(0, end)), Agent("bike", 1, interval=(0, end))])
    page = show(line, ddt.Schedule([Leg("van", [end, end / 4]), Leg("bike", [end / 4, 0])]))
    first, second, last = (package_at(page, slider) for slider in (0, 500, 1000))
    assert second[0] == pytest.approx((first[0] + last[0]) / 2, abs=2) and last[0] < first[0]
    assert last[1] < second[1] == pytest.approx(first[1], abs=1)
    assert page.inner_text("#status") == "Feasible"


@pytest.mark.parametrize(
    ("instance", "result", "status"),
    [
        (relay().without("drone"), None, "Infeasible"),
        (relay(), Result("unknown"), "Unknown"),
        (Instance(0, 0, []), None, "Optimal"),
    ],
)
def test_without_legs_there_is_a_map_and_nothing_to_play(show, instance, result, status):
    page = show(instance, result)
    assert page.inner_text("#status") == status and len(pixels_of(page, (28, 36, 48)))
    assert not page.is_visible("#play") and not page.is_visible("#itinerary")


def test_playing_and_dragging_do_not_draw_a_large_network_again(show):
    side = 100
    edges = [(v, v + 1, 1) for v in range(side**2) if (v + 1) % side] + [
        (v, v + side, 1) for v in range(side**2 - side)
    ]
    positions = {v: divmod(v, side) for v in range(side**2)}
    grid = Instance(0, side**2 - 1, [Agent("van", 1, vertices=positions.keys())], edges=edges, positions=positions)
    page = show(grid)
    lines = page.evaluate("""() => {
        let lines = 0;
        CanvasRenderingContext2D.prototype.lineTo = () => lines++;
        document.getElementById("slider").dispatchEvent(new Event("input"));
        document.getElementById("map").dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowLeft" }));
        return lines;
    }""")
    assert 0 < lines < len(edges) / 10
