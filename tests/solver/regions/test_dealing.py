"""One pass, taken apart: what the regions get, and what their findings add up to."""

import pickle

import numpy as np
import pytest

import etsp
from etsp._core.cuts import Cuts
from etsp._core.support import Context
from etsp.solver.bound.program import LpSettings
from etsp.solver.bound.root import root_after, root_subproblem
from etsp.solver.cuts.records import PARITY, STAR, SUBTOUR, parts_of
from etsp.solver.instance.building import prepare
from etsp.solver.regions.dealing import Deal
from etsp.solver.regions.shares import joined
from etsp.solver.run.options import COUNTS
from etsp.solver.run.state import Run
from etsp.solver.tours.first import FirstTourSettings, first_tour
from etsp.solver.tours.regions import divide
from etsp.variant import as_variant
from support.inputs import uniform

LP = LpSettings(fewest_guessed=0)
VARIANTS = {"plain": {}, "path": {"ends": (0, None)}, "fixed": {"fixed": [(0, 1), (2, 3), (3, 4)]}}


def first_lp(points, fixed=None, ends=None):
    problem = etsp.Problem(points, "EUC_2D")
    run = Run.begin(prepare(Context(), problem, as_variant(problem, fixed, None, ends)))
    run.stats.update(dict.fromkeys(COUNTS, 0))
    relaxation = root_subproblem(run, LP, first_tour(run, FirstTourSettings())).relaxation
    relaxation.solve()
    return relaxation


def deal_out(relaxation, regions):
    run, dual = relaxation.run, relaxation.dual_bound()
    edges = np.arange(len(relaxation.ends))
    return Deal(relaxation, dual, edges, divide(run.instance, regions, run.random)), dual


def join(relaxation, deal):
    hint = joined(deal.shares, relaxation.size)
    return root_after(relaxation.run, LP, relaxation.ends, hint).relaxation


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_bound_gains_at_least_what_the_regions_gain_together(variant):
    relaxation, bounds = first_lp(uniform(600) * 10**5, **VARIANTS[variant]), []
    for rounds in (range(4), range(4, 8), range(8, 12)):
        deal, before = deal_out(relaxation, 5)
        rounding = 1e-6 * before.edge
        assert join(relaxation, deal).dual_bound().bound == pytest.approx(
            before.bound, abs=rounding
        )
        gain = 0
        for region in range(len(deal)):
            found = deal.lp_of(region, rounds, 1).cut(Context(region))
            deal.take(region, found)
            gain += found.gain
        relaxation = join(relaxation, deal)
        after = relaxation.dual_bound()
        assert after.bound >= before.bound + gain - rounding
        bounds.append(after.in_costs)
    assert bounds[0] < bounds[1] < bounds[2] <= relaxation.run.best.upper


def test_a_region_finds_each_kind_of_cut_and_only_on_its_own_points():
    rows = np.argwhere(np.random.default_rng(0).random((100, 16)) < 0.6) * [10, 35]
    relaxation, kinds = first_lp(rows), set()
    deal, _ = deal_out(relaxation, 3)
    for region in range(len(deal)):
        lp = deal.lp_of(region, range(15, 45), 1)
        found = lp.cut(Context())
        assert set(np.concatenate([*parts_of(found.records)])) <= set(lp.points)
        cuts = Cuts(Context(), relaxation.size)
        cuts.add(found.records)
        kinds.update(cuts.kinds().tolist())
    assert kinds == {SUBTOUR, PARITY, STAR}


def test_a_region_is_no_larger_in_a_larger_instance():
    sizes = []
    for regions in (4, 40):
        deal, _ = deal_out(first_lp(uniform(100 * regions) * 10**5), regions)
        sizes.append(len(pickle.dumps(deal.lp_of(0, range(1), 1))))
    assert sizes[1] < 1.3 * sizes[0]
