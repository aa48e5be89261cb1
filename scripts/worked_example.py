"""Take the default method's steps on a small input, and draw docs/images/steps.png.

Parity cuts and edge elimination are left out, since either would close so small a gap at once.
"""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import etsp
from etsp._core.support import Context
from etsp.solver.bound.cutting import Cutting, CuttingNotes
from etsp.solver.bound.root import root_subproblem
from etsp.solver.cuts.families import FAMILIES
from etsp.solver.cuts.pool import Pool
from etsp.solver.cuts.separation import Separation, SeparationNotes
from etsp.solver.instance.building import prepare
from etsp.solver.run.options import Goals
from etsp.solver.run.state import Run
from etsp.solver.search.method import COUNTS
from etsp.solver.search.settings import Settings
from etsp.solver.tables.tabulate import Effort, run_tables
from etsp.solver.tours.first import first_tour
from etsp.support.edges import FIXED, on_tour
from etsp.variant import as_variant

IMAGE = Path(__file__).resolve().parents[1] / "docs" / "images" / "steps.png"
INK, FAINT, RED, BLUE = "#1f3b57", "#9fb3c8", "#d1495b", "#00798c"
POINTS = np.random.default_rng(5).integers(0, 1000, (30, 2))
SETTINGS = Settings().changed(families=FAMILIES[:1], leaf_size=4)


def panel(figure: Figure, number: int, title: str) -> Any:
    axes = figure.add_subplot(2, 2, number, aspect="equal")
    axes.set_title(title, fontsize=11)
    axes.plot(*POINTS.T, ".", color=INK, zorder=3)
    axes.set_axis_off()
    return axes


def draw(axes: Any, ends: np.ndarray, colour: str, width: float = 1.5, style: str = "-") -> None:
    for edge in ends:
        axes.plot(*POINTS[edge].T, style, color=colour, linewidth=width)


def edges_below(node: int, children: np.ndarray) -> list[int]:
    edges = len(children) // 2 + 1
    if node < edges:
        return [node]
    pair = children[2 * (node - edges) :][:2]
    return [edge for child in pair for edge in edges_below(child, children)]


def take_steps(run: Run, figure: Figure) -> None:
    run.stats.update(dict.fromkeys(COUNTS, 0))
    root = root_subproblem(run, SETTINGS.lp, first_tour(run, SETTINGS.first_tour))
    separation = Separation(
        run.instance.positions, None, SETTINGS.separation, Pool(), SeparationNotes(), root=True
    )
    relaxation = root.relaxation
    cutting = Cutting(root, SETTINGS.cutting, separation, CuttingNotes())
    relaxation.solve()
    while not cutting.raise_bound().stalled:
        pass
    values = relaxation.edge_values()
    axes = panel(
        figure, 1, f"1. The LP gives L = {root.bound}; the first tour has U = {run.best.upper}"
    )
    draw(axes, relaxation.ends[values > 0.999], INK)
    draw(axes, relaxation.ends[(values > 0.001) & (values < 0.999)], RED, style="--")

    root.thin()
    fixed, pairs = relaxation.states == FIXED, len(POINTS) * (len(POINTS) - 1) // 2
    title = f"2. Thinning leaves {len(fixed)} of {pairs} edges, {fixed.sum()} of them fixed"
    axes = panel(figure, 2, title)
    draw(axes, relaxation.ends[fixed], INK, 2.5)
    draw(axes, relaxation.ends[~fixed], FAINT)

    attempt = run_tables(root, SETTINGS.tables, Effort(10**5, weight=1.0))
    assert attempt.searched >= root.dual.budget
    ends, children = run.trace.hierarchy
    node = int(children[-1])
    while len(edges_below(node, children)) > 0.7 * len(ends):
        pair = children[2 * (node - len(ends)) :][:2]
        node = max(pair, key=lambda child: len(edges_below(child, children)))
    inside = np.isin(np.arange(len(ends)), edges_below(node, children))
    boundary = np.intersect1d(ends[inside], ends[~inside])
    third = panel(figure, 3, f"3. A region, and its {len(boundary)} boundary points")
    draw(third, ends[inside], BLUE)
    draw(third, ends[~inside], FAINT)

    used = on_tour(ends, run.best.tour)
    fourth = panel(
        figure, 4, f"4. The optimal tour, of length {run.best.upper}, and its state there"
    )
    draw(fourth, ends[used & inside], BLUE, 2.5)
    draw(fourth, ends[used & ~inside], FAINT)
    for name, point in zip("abcdefghijkl", boundary, strict=False):
        degree = (ends[used & inside] == point).sum()
        for axes, text in ((third, name), (fourth, f"{name}: {degree}")):
            axes.plot(*POINTS[point], "o", color=RED, markerfacecolor="white", zorder=4)
            axes.annotate(text, POINTS[point], (6, 6), textcoords="offset points", color=RED)
    print(f"the largest table has {attempt.largest} states")


def main() -> None:
    figure, problem = Figure(figsize=(10, 10), layout="constrained"), etsp.Problem(POINTS, "EUC_2D")
    run = Run.begin(prepare(Context(), problem, as_variant(problem)), goals=Goals(trace=True))
    take_steps(run, figure)
    assert run.best.length == etsp.solve(problem).length
    figure.savefig(IMAGE, dpi=85)


if __name__ == "__main__":
    main()
