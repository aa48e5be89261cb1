import numpy as np
import pytest

import etsp
from support.inputs import symmetric, uniform

pytest.importorskip("matplotlib")


def test_the_panels_show_the_tour_and_the_work(tmp_path):
    points = uniform(500)
    result = etsp.solve(points, trace=True)
    tour, edges, regions, bounds = etsp.plot(points, result, tmp_path / "a.png", show="all").axes
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    assert np.array_equal(tour.lines[0].get_xydata(), points[[*result.tour, 0]])
    assert len(edges.lines[0].get_xdata()) >= 3 * 500
    assert len(regions.lines) > 5
    assert [line.get_ydata()[-1] for line in bounds.lines] == [0, 0]


@pytest.mark.parametrize(
    "problem",
    [
        etsp.Problem([]),
        etsp.Problem(uniform(9, dimension=1), name="$\\broken"),
        etsp.Problem(np.repeat(uniform(60, dimension=3), 2, axis=0)),
        etsp.Problem(uniform(30, dimension=6)),
        etsp.Problem(uniform(30) * 80, "GEO"),
        etsp.Problem.from_matrix(symmetric(uniform(20, dimension=20))),
    ],
)
def test_every_kind_of_problem_is_drawn(problem, tmp_path):
    for solver, repeat in ((etsp.solve, 1), (etsp.solve_path, 0)):
        figure = etsp.plot(
            problem,
            solver(problem, trace=True),
            tmp_path / "a.svg",
            show=["edges", "separators", "bounds"],
        )
        line = figure.axes[0].lines[0]
        drawn = line.get_data_3d()[0] if hasattr(line, "get_data_3d") else line.get_xdata()
        assert len(drawn) == len(problem) + repeat * bool(len(problem))


def test_mistakes_are_named(tmp_path):
    result = etsp.solve(uniform(5))
    for points, name, show, message in (
        (uniform(5), "a.png", "edges", "trace=True"),
        (uniform(5), "a.png", "colours", "cannot show"),
        (uniform(5), "a.doc", (), "not a picture format"),
        (uniform(6), "a.png", (), "5 points"),
    ):
        with pytest.raises(etsp.InputError, match=message):
            etsp.plot(points, result, tmp_path / name, show=show)


@pytest.mark.parametrize("dimension", [2, 3])
def test_labelled_stops_get_names_a_start_and_arrows(tmp_path, dimension):
    points, names = np.random.default_rng(0).random((5, dimension)), ["$a$", *"bcde"]
    problem = etsp.Problem(points, labels=names)
    [axes] = etsp.plot(problem, etsp.solve(problem, depot="c"), tmp_path / "a.png").axes
    assert [text.get_text() for text in axes.texts if text.get_text()] == names
    [start] = [line for line in axes.lines if line.get_label() == "start"]
    assert np.ravel(start.get_data_3d() if dimension == 3 else start.get_data()) == pytest.approx(
        points[2]
    )


def test_the_arrows_point_the_way(tmp_path):
    problem = etsp.Problem([[2, 0], [0, 0], [1, 0]], labels="abc")
    [axes] = etsp.plot(problem, etsp.solve_path(problem, "a"), tmp_path / "a.png").axes
    arrows = [text for text in axes.texts if not text.get_text()]
    assert [arrow.xy[0] < arrow.xyann[0] for arrow in arrows] == [True, True]


def test_many_stops_get_no_names(tmp_path):
    problem = etsp.Problem(np.random.default_rng(0).random((150, 2)), labels=range(150))
    assert not etsp.plot(problem, etsp.solve(problem), tmp_path / "a.png").axes[0].texts


def test_a_map_has_the_aspect_of_its_latitude_and_is_not_cut_between_its_places(tmp_path):
    problem = etsp.Problem([[59, 179], [61, -179], [60, 178]], "great_circle")
    [axes] = etsp.plot(problem, etsp.solve(problem), tmp_path / "a.png").axes
    assert axes.get_aspect() == pytest.approx(2)
    assert np.ptp(axes.lines[0].get_xdata()) == 3
