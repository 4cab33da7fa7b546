"""A small relay for the tests in the browser, and ways to read its map."""

import io

import numpy as np
from PIL import Image

from ddt import Agent, Instance

PACKAGE_COLOUR, ZONE_COLOUR, SECOND_COLOUR = (255, 214, 10), (246, 226, 223), (230, 159, 0)
NAMES = ["</script><script>window.ran = 1</script>", "<!--<script>", "\"'`&amp; $data", "مستشفى 7", "W" * 300]


def relay(source="depot", middle="bridge", target="clinic", van="van", drone="drone"):
    """The van reaches the middle at 400 s. The drone leaves the target at 200 s, and delivers at 1000 s."""
    agents = [
        Agent(van, 10, vertices=[source, middle]),
        Agent(drone, 20, vertices=[middle, target], start=target, loading=400, range=10_000, returns=True),
    ]
    return Instance(
        source,
        target,
        agents,
        edges=[(source, middle, 4000), (middle, target, 4000)],
        positions={source: (0, 0), middle: (4000, 0), target: (8000, 0)},
        no_fly_zones=[[[(1000, 1000), (3000, 1000), (3000, 2000), (1000, 2000)]]],
        time_unit="s",
    )


def pixels_in(picture, colour):
    """The (x, y) of each pixel that has this colour."""
    return np.argwhere(abs(np.array(picture.convert("RGB"), int) - colour).max(axis=2) <= 2)[:, ::-1]


def pixels_of(page, colour):
    return pixels_in(Image.open(io.BytesIO(page.locator("#map").screenshot())), colour)


def package_at(page, slider):
    page.fill("#slider", str(slider))
    return pixels_of(page, PACKAGE_COLOUR).mean(axis=0)


def metres_per_pixel(page):
    number, unit = page.inner_text("#map .scale").split()
    return float(number) * {"m": 1, "km": 1000}[unit] / page.locator("#map .scale").bounding_box()["width"]


def overflows(page):
    return page.evaluate("document.documentElement.scrollWidth > innerWidth")
