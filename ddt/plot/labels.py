"""Labels that keep clear of each other: greedy point-feature label placement, done anew whenever the axes are drawn."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.text import Annotation, Text
from numpy.typing import ArrayLike, NDArray

from ddt.plans.stress import Points
from ddt.plot.style import PLATE

# All lengths here are in typographic points, and a box is (left, bottom, right, top).
_DIRECTIONS = np.array([(np.cos(turn), np.sin(turn)) for turn in np.radians(np.arange(90, 450, 22.5))])
_NEAR, _FAR = (4, 8, 12, 16), (4, 8, 14, 22, 32, 44, 58, 74, 92, 112, 140, 180)
_NEEDS_LEADER = 10
_LEADER = {"arrowstyle": "-", "linewidth": 0.7, "shrinkA": 0, "shrinkB": 0}
_CELL, _COST_OF_INK = 2, 5
_BLOCKED = 1e6
_MISLEADING = 1e3  # the cost of a name that stands nearer to another mark than to its own


@dataclass(frozen=True)
class _Label:
    text: Annotation
    anchors: Points
    gaps: tuple[int, ...]
    padding: float


class Labels(Artist):
    """The labels of one picture. Those that are added first choose first."""

    def __init__(self, ax: Axes) -> None:
        super().__init__()
        self._ax = ax
        self._labels: list[_Label] = []
        self._marks: list[tuple[Points, float]] = []
        self._lines: list[Points] = []
        self._artists: list[Artist] = []
        self.set(zorder=0, in_layout=False)  # so it is drawn before the texts that it moves
        ax.add_artist(self)

    def add_number(self, number: str, anchors: ArrayLike, colour: str) -> None:
        """A badge beside one of the anchors, the earlier the better. In a crowd it moves away, with a leader line."""
        box = {"boxstyle": "round,pad=0.2,rounding_size=0.6", "facecolor": "white", "edgecolor": colour, "lw": 1.2}
        self._add(number, anchors, _FAR, 2.5, size=8, bbox=box, arrowprops=_LEADER | {"color": colour}, zorder=10)

    def add_name(self, name: str, anchor: ArrayLike) -> None:
        """A name that must be there. In a crowd it moves away, with a leader line."""
        self._add(name, anchor, _FAR, 1, size=9, bbox=PLATE, arrowprops=_LEADER | {"color": "#555"}, zorder=9)

    def add_beside(self, text: str, anchor: ArrayLike, colour: str) -> None:
        """A name. It is left out if there is no room, and gets a leader line if another mark is nearer to it."""
        leader = _LEADER | {"color": "#555"}
        self._add(text, anchor, _NEAR, 1, size=9, color=colour, bbox=PLATE, arrowprops=leader, zorder=9)

    def add_on(self, text: str, anchors: ArrayLike) -> None:
        """A figure right on one of the anchors. It is left out if there is no room."""
        self._add(text, anchors, (), 1.5, size=8, style="italic", bbox=PLATE | {"alpha": 1}, zorder=9)

    def keep_off_marks(self, points: ArrayLike, size: float) -> None:
        self._marks.append((np.reshape(points, (-1, 2)), size / 2))

    def keep_off_artist(self, artist: Artist) -> None:
        self._artists.append(artist)

    def avoid_line(self, points: ArrayLike) -> None:
        """A label covers a line only if it must."""
        self._lines.append(np.reshape(points, (-1, 2)))

    def draw(self, renderer: RendererBase) -> None:
        frame, taken = self._in_points(self._ax.bbox.extents), self._obstacles(renderer)
        ink = self._summed_ink(frame)
        marks = self._on_page(np.vstack([np.empty((0, 2)), *(points for points, _ in self._marks)]))
        for label in self._labels:
            label.text.set_visible(True)
            half = self._in_points(Text.get_window_extent(label.text, renderer).size) / 2 + label.padding
            offsets, gaps = _offsets(half, label.gaps)
            centres = (self._on_page(label.anchors)[:, None] + offsets).reshape(-1, 2)
            boxes = np.hstack([centres - half, centres + half])
            costs = (2 * np.arange(len(label.anchors))[:, None] + gaps).ravel() + _COST_OF_INK * _ink(boxes, ink, frame)
            costs += _BLOCKED * _collisions(boxes, taken, frame)
            needs_leader = np.tile(gaps > _NEEDS_LEADER, len(label.anchors))
            if label.gaps == _NEAR:
                needs_leader = _is_nearer_to_another(boxes, self._on_page(label.anchors), marks)
                costs += _MISLEADING * needs_leader
            best = int(costs.argmin())
            anchor, offset = divmod(best, len(offsets))
            label.text.xy, label.text.xyann = tuple(label.anchors[anchor]), tuple(offsets[offset])
            if label.text.arrow_patch:
                label.text.arrow_patch.set_visible(bool(needs_leader[best]))
            if label.gaps != _FAR and costs[best] >= _BLOCKED:
                label.text.set_visible(False)
                continue
            taken = np.vstack([taken, boxes[best]])

    def _add(self, text: str, anchors: ArrayLike, gaps: tuple[int, ...], padding: float, **style: Any) -> None:
        places = np.reshape(anchors, (-1, 2))
        note = self._ax.annotate(
            text, places[0], (0, 0), textcoords="offset points", ha="center", va="center", in_layout=False, **style
        )
        self._labels.append(_Label(note, places, gaps, padding))

    def _in_points(self, pixels: ArrayLike) -> Points:
        return np.array(np.multiply(pixels, 72 / self._ax.figure.dpi), float)

    def _on_page(self, points: Points) -> Points:
        return self._in_points(self._ax.transData.transform(points))

    def _obstacles(self, renderer: RendererBase) -> Points:
        boxes = [self._in_points(artist.get_window_extent(renderer).extents) for artist in self._artists]
        for points, radius in self._marks:
            boxes.extend(np.hstack([self._on_page(points) - radius, self._on_page(points) + radius]))
        return np.reshape(boxes, (-1, 4))

    def _summed_ink(self, frame: Points) -> Points:
        """The summed-area table of the cells through which a line runs."""
        inked = np.zeros(((frame[2:] - frame[:2]) // _CELL).astype(int) + 2)
        for line in self._lines:
            for start, end in pairwise((self._on_page(line) - frame[:2]) / _CELL + 1):
                cells = np.linspace(start, end, 2 + int(min(abs(end - start).max(), 2000))).astype(int)
                inked[tuple(cells[((cells > 0) & (cells < inked.shape)).all(axis=1)].T)] = 1
        return inked.cumsum(axis=0).cumsum(axis=1)


def _offsets(half: Points, gaps: tuple[int, ...]) -> tuple[Points, Points]:
    """From an anchor to the middle of its label, in every direction and at every gap; and the gap of each."""
    if not gaps:
        return np.zeros((1, 2)), np.zeros(1)
    to_rim = np.clip(1.3 * _DIRECTIONS, -1, 1) * half
    return np.vstack([to_rim + gap * _DIRECTIONS for gap in gaps]), np.repeat(np.array(gaps, float), len(_DIRECTIONS))


def _collisions(boxes: Points, taken: Points, frame: Points) -> Points:
    overlaps = ((boxes[:, None, :2] < taken[:, 2:]) & (boxes[:, None, 2:] > taken[:, :2])).all(axis=2)
    is_outside = ((boxes[:, :2] < frame[:2]) | (boxes[:, 2:] > frame[2:])).any(axis=1)
    return np.array(overlaps.sum(axis=1) + is_outside, float)


def _is_nearer_to_another(boxes: Points, anchor: Points, marks: Points) -> NDArray[np.bool_]:
    """For each box, whether one of the marks is nearer to it than the anchor is."""
    points = np.vstack([anchor, marks])
    nearest = np.clip(points, boxes[:, None, :2], boxes[:, None, 2:])
    gaps = np.linalg.norm(nearest - points, axis=2)
    return np.array(gaps.min(axis=1) < gaps[:, 0] - 0.01, bool)


def _ink(boxes: Points, summed: Points, frame: Points) -> Points:
    cells = ((boxes - np.tile(frame[:2], 2)) // _CELL).astype(int) + np.array([0, 0, 1, 1])
    left, bottom, right, top = np.clip(cells, 0, np.tile(summed.shape, 2) - 1).T
    return np.array(summed[right, top] - summed[left, top] - summed[right, bottom] + summed[left, bottom])
