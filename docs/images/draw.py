"""Draws the pictures in this folder. Those of campaigns come from the reports in docs/data."""

from pathlib import Path

import matplotlib.pyplot as plt
from matplotlib.figure import Figure
from PIL import Image

import kasteleyn
from kasteleyn import Model, plot

HERE = Path(__file__).parent


def save(figure: Figure, name: str, dpi: int) -> None:
    """With a palette, which makes the file a third of the size."""
    figure.savefig(HERE / name, dpi=dpi)
    Image.open(HERE / name).convert("RGB").quantize(128, Image.Quantize.MAXCOVERAGE).save(
        HERE / name, optimize=True
    )


def draw_states() -> None:
    model = Model.from_seed((36, 11), boundary="open")
    figure = plot.state(model, kasteleyn.solve(model))
    save(figure, "state.png", 140)

    figure, axes = plt.subplots(2, 2, figsize=(12, 6.4), layout="constrained")
    sizes = {"square": (14, 7), "triangular": (12, 8), "honeycomb": (10, 6), "kagome": (7, 5)}
    for ax, (lattice, size) in zip(axes.flat, sizes.items(), strict=True):
        model = Model.from_seed(size, lattice=lattice)
        plot.state(model, kasteleyn.solve(model), ax=ax)
    save(figure, "lattices.png", 100)

    save(plot.construction(Model.from_seed(5)), "figure1.png", 100)


def draw_backbone() -> None:
    model = Model.from_seed((40, 20), disorder="pm", boundary="open")
    save(plot.backbone(model, kasteleyn.count(model, correlations=True)), "backbone.png", 90)


def draw_campaigns() -> None:
    gaussian, plus_minus, walls, threshold, heat = (
        kasteleyn.read_report(HERE.parent / "data" / f"{name}.csv")
        for name in ("gaussian", "pm", "walls", "threshold", "heat")
    )
    save(plot.energy_fit(gaussian, plus_minus, min_size=32), "figure2.png", 100)
    save(plot.wall_scaling(walls, min_size=16), "walls.png", 100)
    save(plot.crossing(threshold, omega=1), "threshold.png", 100)
    save(plot.thermal_averages(heat), "heat.png", 80)


if __name__ == "__main__":
    draw_states()
    draw_backbone()
    draw_campaigns()
