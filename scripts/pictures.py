"""Draw docs/images/separator.png and docs/images/proof.png."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

import etsp

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"


def draw_separator() -> None:
    points = np.random.default_rng(4).random((250, 2))
    cube, tour = etsp.theory.separator(points), etsp.solve(points).tour
    figure = Figure(figsize=(6, 6), layout="constrained")
    axes = figure.add_subplot(
        aspect="equal", title="The separator of Theorem 1, and the tour's crossing edges"
    )
    axes.add_patch(
        Rectangle(cube.centre - cube.size / 2, cube.size, cube.size, fc="#fdf0d5", ec="#b08900")
    )
    for edge in np.column_stack([tour, np.roll(tour, 1)]):
        crosses = cube.inside[edge].sum() == 1
        axes.plot(
            *points[edge].T,
            color="#d1495b" if crosses else "#9fb3c8",
            linewidth=2.5 if crosses else 1,
        )
    axes.plot(*points.T, ".", color="#1f3b57", markersize=4)
    axes.set_axis_off()
    figure.savefig(IMAGES / "separator.png", dpi=90)


def draw_proof() -> None:
    points = np.random.default_rng(1).random((600, 2))
    etsp.plot(points, etsp.solve(points, trace=True), IMAGES / "proof.png", show="all")


if __name__ == "__main__":
    draw_separator()
    draw_proof()
