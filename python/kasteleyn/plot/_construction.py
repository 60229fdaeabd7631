"""Figure 1 of Thomas and Middleton."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

from kasteleyn import InputError, Model, _core, solve
from kasteleyn._model import core_of
from kasteleyn.plot._canvas import BLUE, GREY, INK, RED, SKY, Canvas
from kasteleyn.plot._layout import Array, Layout, Positions

MOST_BONDS = 600
CITY_SIZE = 0.55  # the share of the way from a plaquette's centre to its bonds


def construction(model: Model, *, positions: Positions = None) -> Figure:
    """The paper's figure 1: spins, dual graph, Kasteleyn cities, matching, loops and the ground state.

    It shows the matching that the method "city" finds for a small model, from all spins up. A torus is solved
    with the boundary "extended".
    """
    if core_of(model).bond_count() > MOST_BONDS:
        raise InputError(
            f"the construction is legible up to {MOST_BONDS} bonds, not {model.bond_count}; try L = 5"
        )
    model = model.with_boundary("extended")
    layout = Layout(model, positions)
    face_of_node, edges, holds = _core.match_cities(core_of(model))
    cities = _Cities(layout, face_of_node, edges)
    crossed, paired = np.split(holds.astype(bool), [len(layout.ends)])
    result = solve(model, method="city")
    every = np.ones_like(crossed)

    figure, axes = plt.subplots(2, 3, figsize=(12, _height(layout)), layout="constrained")
    spins, dual, city, matching, loops, ground = (Canvas(ax, layout) for ax in axes.flat)
    up = layout.at_sites(np.ones(model.spin_count))

    spins.ax.set_title("(a) Spins, all up; dashed if J < 0")
    spins.couplings(every, INK, 0.04)
    spins.spins(up, "periodic", 0.3)

    dual.ax.set_title("(b) Dual graph; red if J s s < 0")
    sides = dual.sides(layout.couplings != 0)
    weights = layout.couplings[layout.bond[sides]]
    edges_drawn = dual.across(sides, np.where(weights < 0, RED, BLUE), 0.05, capstyle="butt")
    edges_drawn.set_linewidth(
        dual.points(0.02) + dual.points(0.11) * np.abs(weights) / np.abs(weights).max(initial=0)
    )
    dual.discs(layout.centre[layout.is_inner], 0.18, facecolors=INK, zorder=4)

    city.ax.set_title("(c) Kasteleyn cities")
    cities.draw(city, every, np.ones_like(paired), BLUE, GREY, 0.04)

    matching.ax.set_title("(d) Perfect matching of least weight")
    cities.draw(matching, every, np.ones_like(paired), SKY, SKY, 0.03)
    cities.draw(matching, crossed, paired, RED, INK, 0.09)

    loops.ax.set_title("(e) Loops of negative weight")
    loops.across(loops.sides(every), SKY, 0.03)
    loops.across(loops.sides(crossed), RED, 0.09, zorder=3)

    ground.ax.set_title(f"(f) Ground state, {result.boundary}")
    ground.across(ground.sides(crossed), RED, 0.06, zorder=3)
    ground.spins(layout.at_sites(result.spins), result.boundary, 0.3)

    for canvas in (dual, city, matching, loops, ground):
        canvas.bonds(every, "#e4e8ec", 0.025, zorder=0.5)
    return figure


def _height(layout: Layout) -> float:
    width, height = np.nanmax(layout.head, axis=0) - np.nanmin(layout.tail, axis=0) + layout.bond_length
    return float(np.clip(7.6 * height / width + 0.8, 3, 14))


class _Cities:
    """Places for the nodes of the matching graph. Its first edges cross the bonds, in their order."""

    def __init__(self, layout: Layout, face_of_node: Array, edges: Array) -> None:
        self.ports = edges[: len(layout.ends)].T.ravel()
        self.streets = edges[len(layout.ends) :]
        self.places = np.zeros((len(face_of_node), 2))
        centres = np.full((len(layout.frustrated), 2), np.nan)
        centres[layout.face[layout.is_inner]] = layout.centre[layout.is_inner]
        self.places[:] = centres[face_of_node]
        self.places[self.ports] = layout.centre + CITY_SIZE * (layout.middle - layout.centre)
        # The other nodes move from the centre towards their neighbours. An outer face's city is left out.
        is_port = np.isin(np.arange(len(face_of_node)), self.ports)
        for node in np.flatnonzero(~is_port):
            neighbours = self.streets[np.any(self.streets == node, axis=1)].ravel()
            neighbours = neighbours[is_port[neighbours]]
            if neighbours.size > 0:
                self.places[node] += 0.6 * (self.places[neighbours].mean(axis=0) - self.places[node])
        self.is_shown = np.isfinite(centres[face_of_node[self.streets[:, 0]], 0])

    def draw(
        self, canvas: Canvas, bonds: Array, streets: Array, across: str, within: str, width: float
    ) -> None:
        sides = canvas.sides(bonds)
        canvas.lines(self.places[self.ports[sides]], canvas.layout.middle[sides], across, width)
        first, second = self.streets[streets & self.is_shown].T
        canvas.lines(self.places[first], self.places[second], within, width)
        canvas.discs(self.places, 0.1, facecolors=INK, linewidths=0, zorder=4)
