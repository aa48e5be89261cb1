"""For the forger: the records of a proof, each well formed, and sound or nearly so.

The referee follows the steps as they are made. So an elimination's hint can reach every case, and
most steps pass. Most branches end with tables over all pairs, which close them if any step before
has lost the best tour.
"""

import itertools
from functools import lru_cache

from etsp import referee

from .certificates import HANDLE, LOOSE, NESTED, PARITY, STAR, SUBTOUR, TIGHT
from .forged_models import EDGES

STEPS = {
    "D": referee.take_duals,
    "N": referee.take_duals,
    "E": referee.eliminate,
    "K": referee.take_a_one_tree,
    "W": referee.take_a_walk,
}
MOST_WALK_EDGES = 10
"""With more, the referee takes too long."""


def fitting(numbers):
    return [max(-(2**63), min(number, 2**63 - 1)) for number in numbers]


class Prover:
    """With `cunning` of 0, all its steps are meant to be sound."""

    def __init__(self, setting, limit, random, cunning):
        self.setting, self.limit, self.random, self.cunning = setting, limit, random, cunning
        self.size, self.costs = setting.model.size, setting.costs
        self.usual = max(1, sorted(map(abs, [1, *self.costs.values()]))[len(self.costs) // 2])
        self.records = []

    def cheats(self):
        return self.random.random() < self.cunning

    def proof(self):
        self.grow(
            self.after(referee.Branch(self.setting.model, self.limit), referee.Branch.begin), 2
        )
        return self.records

    @staticmethod
    def after(branch, step, *arguments):
        """The branch, or None if it is closed, or the step has failed."""
        try:
            return branch if branch is None or step(branch, *arguments) is None else None
        except (referee.Closed, referee.Invalid):
            return None

    def take(self, branch, kind, arrays):
        arrays = [fitting(array) for array in arrays]
        self.records.append((kind, arrays))
        return self.after(branch, STEPS[kind], *arrays)

    def grow(self, branch, depth):
        random = self.random
        if self.size > 3 and random.random() < 0.2:
            branch = self.take(branch, "K", self.one_tree())
        if self.size > 3 and random.random() < 0.15 and (walk := self.walk()):
            branch = self.take(branch, "W", walk)
        if self.size > 3 and (depth == 2 or random.random() < 0.8):
            branch = self.take(branch, "D", self.duals(branch))
        if branch is not None and branch.cuts is not None and random.random() < 0.4:
            branch = self.take(branch, "N", self.duals(branch, nested=True))
        if branch is not None and branch.cuts is not None and random.random() < 0.3:
            branch = self.take(branch, "E", [self.eliminations(branch)])
        if branch is not None and depth and random.random() < 0.25:
            kind = random.choice("BS")
            points = random.sample(range(self.size), 2 if kind == "B" else random.choice([1, 2, 3]))
            self.records.append((kind, [points]))
            for is_second in (False, True):
                self.grow(
                    self.after(branch.copy(), referee.take_a_side, kind, points, is_second),
                    depth - 1,
                )
            return
        if self.size > 3 and random.random() < 0.9:
            self.records.append(("T", [fitting(array) for array in self.tables()]))
        self.records.append(("Z", []))

    def shift(self):
        room = max(0, 48 - self.usual.bit_length())
        return self.random.choice([0, min(room, 3), min(room, 10), room, *[61] * self.cheats()])

    def duals(self, branch, nested=False):
        random, shift = self.random, self.shift()
        ceiling = random.choice([2**62 >> shift, 2**62 >> shift, self.usual, 4 * self.usual])
        potentials = [number << shift for number in potentials_of(self.setting)]
        for p in random.sample(range(self.size), random.choice([0, 0, 1, 3])):
            potentials[p] += random.randint(-self.usual << shift, self.usual << shift) // 4
        cuts = []
        for _ in range(random.choice([0, 1, 1, 2, 4])):
            kind, parts = self.false_cut(branch) if self.cheats() else self.cut(branch)
            cuts += [(kind, each, parts) for each in self.prices(self.price(shift))]
        children = self.add_nested_cuts(cuts, shift) if nested else None
        order = random.sample(range(self.size), self.size)
        marks = [_marks(part, order) for _, _, parts in cuts for part in parts]
        steps = [b - a for own in marks for a, b in itertools.pairwise([0, *own])]
        kinds, prices, parts = ([cut[k] for cut in cuts] for k in range(3))
        spans = [len(own) // 2 for own in marks]
        arrays = [shift, ceiling], potentials, order, kinds, prices, map(len, parts), spans, steps
        return (*arrays, children) if nested else arrays

    def price(self, shift):
        return self.random.randint(0, self.usual << shift) // self.random.choice([1, 4, 30]) + 1

    def add_nested_cuts(self, cuts, shift):
        """After a parity cut of their own. Returns their children. A cheat makes one even, or
        gives it a child that it may not have."""
        random, no_edges, all_children = self.random, [[]] * self.size, []

        def form_of(parts, children):
            sets = [referee.form_of_set(frozenset(part), no_edges) for part in parts[1:]]
            return referee.form_of_cut(frozenset(parts[0]), sets + children, no_edges)

        parts = self.parity_cut()
        forms = {len(cuts): form_of(parts, [])}
        cuts.append((PARITY, random.choice([0, self.price(shift)]), parts))
        for _ in range(random.choice([1, 2, 3])):
            children = random.choices(sorted(forms), k=random.choice([1, 1, 2]))
            parts = self.parity_cut()[: random.choice([1, 2])]
            even, odd = parts, [*parts, self.any_set(2, 2)]
            try:
                form = form_of(odd, [forms[child] for child in children])
            except referee.Invalid:
                even, odd = odd, even
                form = form_of(odd, [forms[child] for child in children])
            forms[len(cuts)] = form
            if self.cheats() and self.cheats():
                children[0] = random.choice([-1, 0, len(cuts), len(cuts) + 1])
            parts = even if self.cheats() else odd
            cuts.append((NESTED + HANDLE * len(children), self.price(shift), parts))
            all_children += children
        return all_children

    def parity_cut(self):
        sets = [self.any_set(2, 3) for _ in range(self.random.choice([1, 3]))]
        sets += [self.any_set(2, 2)] * (1 - sum(len(part) - 1 for part in sets) % 2)
        return [self.any_set(0, self.size), *sets]

    def prices(self, price):
        """Those of one cut, which may be listed several times."""
        random = self.random
        if not self.cheats():
            return [price]
        if random.random() < 0.3:
            return [random.choice([-price, *EDGES])]
        # Each is within its type, but not their sum.
        total, copies = 2 ** random.choice([32, 63, 64, 64, 64]) - price, random.choice([3, 4, 5])
        return [total // copies] * (copies - 1) + [total - total // copies * (copies - 1)]

    def any_set(self, least, most):
        return set(self.random.sample(range(self.size), self.random.randint(least, most)))

    def cut(self, branch):
        random, any_set = self.random, self.any_set
        decisions = sorted((kind, sorted(s)) for kind, s in (branch.decisions if branch else ()))
        kind = random.choice([SUBTOUR, PARITY, PARITY, STAR, *[TIGHT] * 4 * bool(decisions)])
        if kind == TIGHT:
            kind, decided = random.choice(decisions)
            parts = [set(decided)]
        elif kind == SUBTOUR:
            parts = [any_set(1, self.size - 1) for _ in range(random.choice([1, 1, 2]))]
        elif kind == PARITY:
            parts = self.parity_cut()
        else:
            kind, parts = self.star()
        return kind, parts

    def false_cut(self, branch):
        """A true one with one flaw. If it can be found, that makes the best tour violate it."""
        if self.setting.tour and self.random.random() < 0.2:
            return self.star_of_stretches()
        random, way, is_star = self.random, self.random.randrange(5), self.random.random() < 0.4
        for _ in range(30):
            kind, parts = self.star() if is_star else self.cut(branch)
            k = random.randrange(len(parts))
            if way == 0:
                kind = random.choice(
                    [SUBTOUR, PARITY, TIGHT, LOOSE, STAR, kind + HANDLE, kind - HANDLE]
                )
            elif way == 1 and len(parts) > 1:
                parts = [part for part in parts if part is not parts[k]] or parts
            elif way == 2 and len(parts) > 1:
                del parts[k]
            else:
                changed = parts[k] ^ self.any_set(1, 1)
                changed = random.choice([changed] * 6 + [set(), set(range(self.size))])
                parts = [changed if part is parts[k] else part for part in parts]
            if _is_violated(kind, parts, self.setting.tour):
                break
        return kind, parts

    def star_of_stretches(self):
        """Of the best tour. They have no surplus, so no true star is made of them."""
        random, tour = self.random, self.setting.tour

        def stretch():
            begin, edges = random.randrange(self.size), random.randint(1, self.size - 2)
            return {p for edge in (tour + tour)[begin : begin + edges] for p in edge}

        handles = sorted((stretch() for _ in range(random.choice([1, 1, 2]))), key=len)
        teeth = [s for s in (stretch() for _ in range(20)) if s & handles[0] and s - handles[-1]]
        teeth = sorted(teeth, key=len)[:: random.choice([1, 3])][: random.choice([2, 3, 3])]
        return STAR + HANDLE * len(handles), handles + teeth * random.randint(1, len(handles))

    def star(self):
        random = self.random
        handles, teeth = random.choice([1, 2, 2, 3]), 3 if self.size > 5 else 1
        if self.size > 3 and self.cheats():
            teeth = 2
        points = random.sample(range(self.size), self.size)
        layer = {p: random.randint(0, handles) for p in points}
        tooth = {p: random.randrange(teeth + 1) for p in points}
        for k, p in enumerate(points[: 2 * teeth]):
            layer[p], tooth[p] = handles * (k % 2), k // 2
        parts = [{p for p in points if layer[p] <= k} for k in range(handles)]
        for k in range(teeth):
            members = {p for p in points if tooth[p] == k}
            layers = sorted({layer[p] for p in members})
            parts += [members] * max(b - a for a, b in itertools.pairwise(layers))
        return STAR + HANDLE * handles, parts

    def eliminations(self, branch):
        """Those edges that a short search can refute, and perhaps one that it cannot."""
        random, numbers, branch = self.random, [], branch.copy()
        edges = random.sample(sorted(branch.free), min(3, len(branch.free)))
        forged = random.sample(self.setting.tour, 1) if self.setting.tour and self.cheats() else []
        for edge in edges + forged:
            p, q = random.sample(edge, 2)
            cases = referee.Cases(branch)
            hint = [] if cases.fails_at_once((q, -1, p)) else self.hint(cases, (q, -1, p), 2)
            entry = [p, q, len(hint), *hint]
            trial = branch.copy()
            try:
                referee.eliminate(trial, entry)
            except referee.Closed:
                return numbers + entry
            except referee.Invalid:
                numbers += entry if edge in forged else []
            else:
                numbers, branch = numbers + entry, trial
        return numbers

    def hint(self, cases, case, depth):
        """For any point, with an entry for each case that does not fail at once."""
        open_points = [
            p for p in range(self.size) if p not in case or not referee.is_complete(case, p)
        ]
        if not open_points:
            return []
        point = self.random.choice(open_points)
        gaps = [k for k, entry in enumerate(case) if entry == referee.GAP]
        waiting = [case] if point in case else [(*case[:k], -1, point, *case[k:]) for k in gaps]
        hint = [point]
        while waiting and depth > 1:
            case = waiting.pop()
            if referee.is_complete(case, point):
                known = [p for p in referee.starting_at(case, point) if p != referee.GAP]
                own = self.hint(cases, case, depth - 1)
                hint += [known[-1], known[1], known[-2], len(own), *own]
                continue
            for to in set(range(self.size)) - {point}:
                longer = referee.with_edge(case, point, to)
                if longer is not None and not cases.fails_at_once(longer):
                    waiting.append(longer)
        return hint

    def tables(self):
        """Over all allowed pairs. Each point's come together, which keeps the tables small."""
        random = self.random
        rank = random.sample(range(self.size), self.size)
        pairs = sorted(self.costs, key=lambda edge: sorted(rank[p] for p in edge)) or [(0, 1)]
        if len(pairs) > 1 and self.setting.tour and self.cheats() and self.cheats():
            at = pairs.index(random.choice(self.setting.tour))
            pairs[at : at + 1] = random.choice([[], [pairs[at - 1]]])
        children = self.hierarchy(len(pairs))
        count = random.choice([0, 0, 3, 20])
        passes = random.choices(range(2), k=count)
        hinted = random.choices(range(len(pairs), 2 * len(pairs)), k=count)
        floors = [random.randint(0, self.usual) << random.choice([0, 3, 10]) for _ in range(count)]
        return itertools.chain(*pairs), children, passes, hinted, floors

    def hierarchy(self, leaves, choices=(0, 0, None)):
        nodes, children = list(range(leaves)), []
        while len(nodes) > 1:
            at = self.random.choice(choices)
            at = self.random.randrange(len(nodes) - 1) if at is None else at
            children += nodes[at : at + 2]
            nodes[at : at + 2] = [leaves + len(children) // 2 - 1]
        return children

    def walk(self):
        """On the pairs that have no way round. A cheat changes one thing."""
        random, fixed = self.random, self.setting.model.fixed
        potentials = [random.choice([0] * 9 + [self.usual]) for _ in range(self.size)]
        extra = random.choice([0, 0, 0, self.usual]) - min([0, *self.costs.values()])
        fixed_weight = random.choice([0, self.usual, 3 * self.usual])
        weights, arcs = {}, [[] for _ in range(self.size)]
        for weight, (p, q) in sorted(
            (
                fixed_weight if (p, q) in fixed else cost + extra + potentials[p] + potentials[q],
                (p, q),
            )
            for (p, q), cost in self.costs.items()
        ):
            if referee.ways_from(p, arcs).get(q, weight + 1) > weight:
                weights[p, q] = weight
                arcs[p].append((weight, q))
                arcs[q].append((weight, p))
        if not 2 < len(weights) <= MOST_WALK_EDGES:
            return None
        if self.cheats():
            edge, way = random.choice(sorted(weights)), random.randrange(4)
            if way == 0:
                del weights[edge]
            elif way == 1:
                weights[edge] += random.choice([1, self.usual, 9 * self.usual])
            elif way == 2:
                fixed_weight -= random.choice([1, self.usual, 9 * self.usual])
            else:
                potentials[edge[0]] -= random.choice([1, self.usual, 9 * self.usual])
        edges = sorted(weights)
        children = self.hierarchy(len(edges), choices=[0] * 9 + [None])
        ends = itertools.chain(*edges)
        return [extra, fixed_weight], potentials, ends, map(weights.get, edges), children

    def one_tree(self):
        """By Kruskal's method, which joins rows. A cheat raises heights."""
        random, shift, fixed = self.random, self.shift(), self.setting.model.fixed
        potentials = [-number << shift for number in potentials_of(self.setting)]

        def weight(p, q):
            if (p, q) in fixed or (p, q) not in self.costs:
                return -(2**63) if (p, q) in fixed else 2**63 - 1
            return (self.costs[p, q] << shift) + potentials[p] + potentials[q]

        rows = {p: ([p], []) for p in range(self.size - 1)}
        for p, q in sorted(itertools.combinations(rows, 2), key=lambda edge: weight(*edge)):
            if rows[p] is not rows[q]:
                joined = rows[p][0] + rows[q][0], [*rows[p][1], weight(p, q), *rows[q][1]]
                rows.update(dict.fromkeys(joined[0], joined))
        row, heights = rows[0]
        if self.cheats():
            # Just enough to close the branch, or a little.
            last = sorted(weight(p, self.size - 1) for p in row)[:2]
            lacking = (self.limit << shift) + 1 + 2 * sum(potentials) - sum(heights + last)
            heights[random.randrange(len(heights))] += random.choice(
                [1, max(lacking, 1), max(lacking, 1)]
            )
        return [shift], potentials, row, heights


def _is_violated(kind, parts, tour):
    """Whether the tour breaks what the cut would say, if it were well made."""
    sets = parts[1:] if kind == PARITY else parts
    holding = [sum(part.issuperset(edge) for part in sets) for edge in tour]
    surplus = sum(len(part) - 1 for part in sets) - sum(holding)
    if kind == PARITY:
        leaving = [len(parts[0].intersection(edge)) for edge in tour]
        return surplus + sum((a + b) % 2 for a, b in zip(holding, leaving, strict=True)) < 1
    if kind in (TIGHT, LOOSE):
        return (surplus == 0) == (kind == LOOSE)
    handles = max(kind // HANDLE, 0)
    teeth = len({frozenset(part) for part in parts[handles:]})
    return surplus < handles * (teeth - 1) // 2


def _marks(members, order):
    inside = [False, *(p in members for p in order), False]
    return [k for k in range(len(order) + 1) if inside[k] != inside[k + 1]]


@lru_cache(maxsize=1)
def potentials_of(setting):
    """Good ones. In turn each point takes the one that makes just its two best pairs negative."""
    size = setting.model.size
    potentials = [0] * size
    for p in [*range(size)] * 4:
        lacking = 2 - sum(p in edge for edge in setting.model.fixed)
        free = [edge for edge in setting.costs if p in edge and edge not in setting.model.fixed]
        reduced = sorted(setting.costs[edge] - potentials[sum(edge) - p] for edge in free)
        around = reduced[max(lacking - 1, 0) : max(lacking + 1, 0)]
        potentials[p] = sum(around) // max(len(around), 1)
    return potentials
