import numpy as np

import etsp
from etsp._core.support import Context
from etsp.solver.instance.building import Recipe, Twins, prepare
from etsp.solver.tours.regions import Region, divide
from etsp.variant import as_variant
from support.inputs import uniform
from support.oracles import edges_of


def test_a_change_in_a_region_is_the_same_change_in_the_tour():
    changed = 0
    for seed in range(100):
        random = np.random.default_rng(seed)
        problem = etsp.Problem(uniform(40, seed) * 1000, "EUC_2D")
        variant = as_variant(problem, ends=(None, None) if seed % 2 else None)
        instance = prepare(Context(), problem, variant, Recipe(Twins.NEVER))
        parts = divide(instance, 1 + seed % 3, random)
        assert sorted(np.concatenate(parts)) == list(range(40))
        tour = random.permutation(instance.size).astype(np.int32)
        region = Region(instance, tour, parts[0])
        assert edges_of(region.expand(region.tour)) == edges_of(tour)

        other, fixed = (
            region.tour.copy(),
            {frozenset(e) for e in region.constraints.rewarded.tolist()},
        )
        for _ in range(20):
            trial, (begin, end) = other.copy(), sorted(random.choice(len(other), 2))
            trial[begin:end] = trial[begin:end][::-1]
            other = trial if fixed <= set(map(frozenset, edges_of(trial))) else other
        costs = region.geometry.costs(instance.context, False, region.constraints)
        change, expanded = costs.of_tour(other) - costs.of_tour(region.tour), region.expand(other)
        assert sorted(expanded) == list(range(instance.size))
        assert instance.costs.of_tour(expanded) - instance.costs.of_tour(tour) == change
        changed += change != 0
    assert changed > 60
