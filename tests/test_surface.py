"""The public surface, pinned. A line may be added to here; none that was released may go."""

import dataclasses
import inspect
import json
import re
from importlib import import_module
from pathlib import Path

import pytest

import etsp
from etsp.cli.concorde import main as concorde
from support.inputs import SAMPLES

NAMES = {
    "etsp": "InputError InputWarning Problem Progress Result Solver Status Verdict compat plot "
    "read read_many solve solve_many solve_path theory verify",
    "etsp.compat": "ComputedTour Concorde ConcordeError Problem Solution TSPSolver networkx_method",
    "etsp.theory": "PathCover Separator candidate_sets fits grid_instance hamiltonian_cycle "
    "has_packing_property is_almost_euclidean path_cover reduce representative_set separator",
}
OPTIONS = (
    "metric=None, distances=None, fixed_edges=None, forbidden_edges=None, method='auto', "
    "time_limit=None, memory_limit=None, gap=None, cutoff=None, initial_tour=None, progress=None, "
    "seed=0, threads=1, executor=None, trace=False"
)
FILES = "checkpoint=None, certificate=None"
SIGNATURES = {
    "solve": f"points_or_problem, *, {OPTIONS}, depot=None, {FILES}",
    "solve_path": f"points_or_problem, start=None, end=None, *, {OPTIONS}, {FILES}",
    "solve_many": "instances, *, metric=None, method='auto', time_limit=None, memory_limit=None, "
    "gap=None, seed=0, workers=None, executor=None, progress=None, output=None, "
    "checkpoint=None, certificates=None",
    "read": "path, *, metric=None, columns=None, format=None",
    "read_many": "path, *, metric=None, columns=None, format=None",
    "verify": "problem_or_path, certificate, *, metric=None, distances=None, fixed_edges=None, "
    "forbidden_edges=None, path=False, start=None, end=None, time_limit=None",
    "plot": "points_or_problem, result, file=None, *, show=()",
    "Problem": "points, metric='euclidean', *, name='', labels=None, fixed_edges=None",
    "Problem.from_matrix": "distances, *, points=None, name='', labels=None, fixed_edges=None",
    "Problem.from_graph": "graph, *, stops=None, weight='weight'",
    "Solver": "**options",
    "Solver.solve": "self, points_or_problem, **options",
    "Solver.solve_path": "self, points_or_problem, start=None, end=None, **options",
    "Result.to_dict": "self",
    "theory.separator": "points, subset=None",
    "theory.candidate_sets": "points, separator, *, distances=None, most=1000000",
    "theory.has_packing_property": "points, segments, *, distances=None",
    "theory.is_almost_euclidean": "points, distances",
    "theory.fits": "first, second",
    "theory.reduce": "weighted_matchings",
    "theory.representative_set": "points, boundary, *, distances=None",
    "theory.path_cover": "points, matching, *, distances=None",
    "theory.grid_instance": "cells",
    "theory.hamiltonian_cycle": "points, *, method='auto', time_limit=None",
    "compat.TSPSolver.from_data": "xs, ys, norm, name=None",
    "compat.TSPSolver.from_tspfile": "fname",
    "compat.TSPSolver.solve": "self, time_bound=-1, verbose=True, random_seed=0",
    "compat.Concorde.solve": "self, problem, concorde_exe=None, extra_args=None",
    "compat.Problem.from_coordinates": "xs, ys, norm='EUC_2D'",
    "compat.Problem.from_matrix": "matrix",
    "compat.Problem.from_tsp_file": "fname",
    "compat.Problem.from_tsp_problem": "problem",
    "compat.Problem.to_tsp": "self, fname",
    "compat.Solution": "tour, output",
    "compat.Solution.from_file": "fname, output=''",
    "compat.networkx_method": "graph, weight='weight', source=None, **options",
}
ATTRIBUTES = {
    "Problem": "distances fixed_edges from_graph from_matrix labels metric name points symmetric",
    "Result": "error gap labels length lower_bound stats status to_dict tour walk",
    "Solver": "solve solve_path",
    "Verdict": "as_asked conditions gap length lower_bound optimal reason tour valid",
    "Progress": "gap length lower_bound phase seconds",
    "theory.Separator": "centre inside size weight",
    "theory.PathCover": "length matching paths",
    "compat.TSPSolver": "from_data from_tspfile solve x y z",
    "compat.Concorde": "solve",
    "compat.Problem": "from_coordinates from_matrix from_tsp_file from_tsp_problem nodes to_tsp",
    "compat.Solution": "from_file optimal_value output running_time tour",
}
STATUSES = "optimal infeasible cutoff gap_limit time_limit memory_limit stopped interrupted error"
STATISTICS = {
    "auto": "time edges_left edges_removed_by_bound edges_removed_by_packing cuts lp_solves "
    "lp_pivots table_runs table_states largest_table largest_separator removed_by_reduce "
    "removed_by_packing closed_by_tables tables_out_of_memory branches branches_lost "
    "branches_on_sets one_tree_branches "
    "ascent_steps populations largest_population regions_cut",
    "recursive": "time depth subproblems candidate_sets largest_candidate_set table_states "
    "largest_table removed_by_reduce balanced_on_boundary smallest_cubes",
}
FLAGS = {
    "": "--version",
    "solve": "--metric --columns --json -o --output --plot --show -q --quiet --method --time-limit "
    "--checkpoint --certificate "
    "--memory-limit --gap --cutoff --initial-tour --seed --threads --scheduler --path --start "
    "--end --fixed-edges --forbidden-edges --format --depot --legs --revisit --stops "
    "--certificates --keep-columns",
    "check": "--metric --columns --path --json --format --revisit --stops",
    "verify": "--metric --columns --json --format --time-limit --optimal --gap --path --start "
    "--end --fixed-edges --forbidden-edges --revisit --stops",
    "generate": "-d --dimension --seed -o --output",
    "bench": "--baseline --baseline-scale --optima --suite --concorde --peer --time-limit --repeat "
    "--seed --method --threads --without --json -o --output --plot --lkh --anytime --gap-plot",
}
RESULT_FIELDS = "name status length lower_bound gap tour stats"
RELEASED = SAMPLES / "released"


def public(path):
    found = etsp
    for name in path.split("."):
        found = getattr(found, name)
    return found


@pytest.mark.parametrize("module", NAMES)
def test_names(module):
    found = import_module(module)
    assert sorted(found.__all__) == NAMES[module].split()
    assert all(hasattr(found, name) for name in found.__all__)
    for name in found.__all__:
        if inspect.isfunction(getattr(found, name)):
            assert f"{module}.{name}".removeprefix("etsp.") in SIGNATURES


@pytest.mark.parametrize("name", SIGNATURES)
def test_signatures(name):
    parameters = inspect.signature(public(name)).parameters.values()
    plain = inspect.Signature([p.replace(annotation=p.empty) for p in parameters])
    assert str(plain) == f"({SIGNATURES[name]})"


@pytest.mark.parametrize("name", ATTRIBUTES)
def test_attributes(name):
    kind = public(name)
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    names = {*vars(kind), *(field.name for field in fields)}
    assert sorted(name for name in names if name[0] != "_") == ATTRIBUTES[name].split()


def test_statuses_errors_and_statistics():
    assert list(etsp.Status) == STATUSES.split()
    assert issubclass(etsp.InputError, ValueError)
    assert issubclass(etsp.InputWarning, UserWarning)
    assert " ".join(etsp.compat.ComputedTour._fields) == (
        "tour optimal_value success found_tour hit_timebound"
    )
    for method, names in STATISTICS.items():
        assert set(etsp.solve([[0], [1]], method=method).stats) == set(names.split())


@pytest.mark.parametrize("name", FLAGS)
def test_flags(command, capsys, name):
    with pytest.raises(SystemExit):
        command(f"{name} --help")
    listed = re.findall(r"^  (-\w|--[\w-]+)(?:[ A-Z]*, (--[\w-]+))?", capsys.readouterr().out, re.M)
    assert {flag for pair in listed for flag in pair} - {"", "-h", "--help"} == set(
        FLAGS[name].split()
    )


def test_the_flags_of_the_concorde_command(command):
    Path("bare").write_text("4\n0 0\n3 4\n3 0\n0 4\n")
    Path("start.sol").write_text("4\n0 1 2 3\n")
    flags = "-o out -f -s 1 -t start.sol -u 99 -N 2 -x -v -V -d -m -q -U -w -y -C 0 -J 0"
    code, output, _ = command(f"{flags} bare", concorde)
    assert (code, "Optimal Solution: 14.00" in output) == (0, True)


def test_json_fields(command):
    def fields(line):
        return [set(json.loads(record)) for record in command(line)[1].splitlines()]

    Path("plain.csv").write_text("x,y\n0,0\n3,4\n")
    Path("named.csv").write_text("name,x,y\na,0,0\nb,3,4\n")
    Path("bad.sol").write_text("2\n1 1\n")
    base = set(RESULT_FIELDS.split())
    assert fields("solve plain.csv --json -o t.sol") == [base]
    assert fields("solve named.csv none.csv --json") == [
        base | {"file", "labels"},
        base | {"file", "error"},
    ]
    assert set(etsp.solve([[0]]).to_dict()) == base - {"name"}
    assert fields("check plain.csv t.sol --json") == [{"valid", "length"}]
    assert fields("check plain.csv bad.sol --json") == [{"valid", "error"}]
    command("solve plain.csv --certificate c")
    for certificate in ("c", "bad.sol"):
        assert fields(f"verify plain.csv {certificate} --json") == [
            {"valid", "reason", "length", "lower_bound", "gap", "infeasible", "conditions"}
            | {"optimal", "as_asked"}
        ]


@pytest.mark.parametrize("tour", sorted(file.name for file in RELEASED.glob("[nt]*.out.*")))
def test_a_released_tour_opens(command, tour):
    problem, length = ("twelve.tsp", 2849332) if "twelve" in tour else ("named.csv", 14)
    for name in (problem, tour):
        Path(name).write_bytes((RELEASED / name).read_bytes())
    for line in (
        f"check {problem} {tour} --json",
        f"solve {problem} --initial-tour {tour} --time-limit 0 --json",
    ):
        assert json.loads(command(line)[1])["length"] == length


@pytest.mark.parametrize("tour", sorted(file.name for file in RELEASED.glob("[bg]*.out.*")))
def test_a_released_batch_or_map_opens(command, tour):
    if tour.endswith(".xlsx"):
        pytest.importorskip("openpyxl")
    problem, lengths = ("batch.npy", [1.4, 2.8]) if "batch" in tour else ("geo.gpx", [3408.8344062])
    Path(problem).write_bytes((SAMPLES / "inputs" / problem).read_bytes())
    Path(tour).write_bytes((RELEASED / tour).read_bytes())
    checked = json.loads(command(f"check {problem} {tour} --json")[1])
    assert checked.get("lengths", [checked["length"]]) == pytest.approx(lengths)


@pytest.mark.parametrize("record", ["bench.csv", "bench.json"])
def test_a_released_benchmark_opens_and_has_the_fields_of_today(command, record):
    for name in ("twelve.tsp", record):
        Path(name).write_bytes((RELEASED / name).read_bytes())
    report = json.loads(command(f"bench twelve.tsp --baseline {record} --json")[1])
    released = json.loads((RELEASED / "bench.json").read_text())
    assert [(row["solver"], row["status"]) for row in report["rows"]] == [
        ("etsp", "optimal"),
        ("baseline", "optimal"),
    ]
    assert set(report["rows"][0]) == {*released["rows"][0], "lower_bound", "cpu_seconds"}
    assert set(report["summary"][1]) == {
        *released["summary"][0],
        "ratio",
        "least_ratio",
        "timed",
        "etsp_loses",
    }
