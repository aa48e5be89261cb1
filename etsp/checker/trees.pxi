# `K`: the bound of a 1-tree. Here a pair *weighs* its shifted cost plus the potentials of its ends.
#
# All points but the last stand in a row, with a height between each two. Let no pair weigh less
# than a height between its ends. Without its last point a tour is a path through the row, which
# needs an edge of its own for each height. So the path weighs at least the sum of the heights.
#
# To find a pair that is too light, the points are halved again and again by their numbers. Two such
# *clusters* need no closer look if their boxes are too far apart for one.

cdef whole FIXED_WEIGHT = SMALLEST  # So that a tour's fixed pairs are its lightest.

cdef enum:
    SPLIT_WORK = 4


def take_one_tree(Subproblem known, positions, arrays):
    """`positions` are as `model.Model` describes them."""
    (shift,), potentials, row, heights = arrays
    cdef whole size = known.costs.size
    require(len(potentials) == size and len(heights) == size - 2, "the 1-tree is malformed")
    require(is_permutation(row, size - 1), "the 1-tree is malformed")
    cdef OneTree tree = OneTree(known, factor_of(shift), potentials, Heights(heights))
    tree.check_all_pairs(Clusters(known.costs, positions, potentials, row))
    least_weight = sum(heights) + tree.at_the_last_point() + tree.lacking_of_fixed_pairs()
    if least_weight - 2 * sum(potentials) > known.limit * tree.factor:
        known.closed = True


@cython.final
cdef class Heights:
    """Height k lies between the places k and k + 1 of the row. In `greatest`, they are the second
    half, and each earlier entry k has the greater of the entries 2 k and 2 k + 1."""

    cdef whole count
    cdef whole[::1] greatest

    def __init__(self, const whole[::1] heights):
        cdef whole k
        self.count = len(heights)
        self.greatest = filled(2 * self.count, SMALLEST)
        for k in range(self.count):
            self.greatest[self.count + k] = heights[k]
        for k in reversed(range(1, self.count)):
            self.greatest[k] = max(self.greatest[2 * k], self.greatest[2 * k + 1])

    cdef whole between(self, whole first_place, whole last_place):
        cdef whole begin = self.count + first_place, end = self.count + last_place
        cdef whole height = SMALLEST
        while begin < end:
            if begin % 2 == 1:
                height = max(height, self.greatest[begin])
            if end % 2 == 1:
                height = max(height, self.greatest[end - 1])
            begin = (begin + 1) // 2
            end = end // 2
        return height


@cython.final
cdef class Clusters:
    """The runs of the points in the order of their numbers, as in `Boxes`."""

    cdef Boxes boxes
    cdef whole leaves
    cdef whole[::1] least_potential, first_place, last_place

    def __init__(self, Costs costs, positions, const whole[::1] potentials, const whole[::1] row):
        cdef whole[::1] place_of = inverse(row)
        cdef whole points = len(row), cluster, leaf, p
        self.leaves = power_of_two(points)
        self.boxes = Boxes(costs, positions, array("q", range(points)), self.leaves)
        self.least_potential = filled(2 * self.leaves, 0)
        self.first_place = filled(2 * self.leaves, 0)
        self.last_place = filled(2 * self.leaves, 0)
        for leaf in range(self.leaves):
            cluster = self.leaves + leaf
            p = min(leaf, points - 1)
            self.least_potential[cluster] = potentials[p]
            self.first_place[cluster] = place_of[p]
            self.last_place[cluster] = place_of[p]
        for cluster in reversed(range(WHOLE_ROW, self.leaves)):
            self.merge_halves(cluster)

    cdef merge_halves(self, whole cluster):
        cdef whole a = 2 * cluster, b = 2 * cluster + 1
        self.least_potential[cluster] = min(self.least_potential[a], self.least_potential[b])
        self.first_place[cluster] = min(self.first_place[a], self.first_place[b])
        self.last_place[cluster] = max(self.last_place[a], self.last_place[b])


@cython.final
cdef class OneTree:
    cdef Costs costs
    cdef Meter meter
    cdef whole factor, last_point
    cdef const whole[::1] potentials
    cdef Heights heights
    cdef Clusters clusters

    def __init__(self, Subproblem known, whole factor, potentials, Heights heights):
        self.costs = known.costs
        self.meter = known.meter
        self.factor = factor
        self.last_point = known.costs.size - 1
        self.potentials = potentials
        self.heights = heights

    cdef inline whole true_weight(self, whole p, whole q, whole cost):
        return cost * self.factor + self.potentials[p] + self.potentials[q]

    cdef whole weight(self, whole p, whole q):
        """No tour has a forbidden pair, so any weight will do for it."""
        if self.costs.fixed.has(p, q):
            return FIXED_WEIGHT
        cdef whole cost = self.costs.cost(p, q)
        if cost == FORBIDDEN:
            return LARGEST
        return self.true_weight(p, q, cost)

    cdef at_the_last_point(self):
        """The least weight of a tour's two edges there."""
        cdef whole p, weight, lightest = LARGEST, second = LARGEST
        for p in range(self.last_point):
            weight = self.weight(p, self.last_point)
            second = min(second, max(lightest, weight))
            lightest = min(lightest, weight)
        return sum([lightest, second])

    cdef lacking_of_fixed_pairs(self):
        """Every tour has them all, and so truly weighs this much more."""
        total = 0
        for p, q in self.costs.fixed.listed:
            total += self.true_weight(p, q, self.costs.cost(p, q))
            total -= FIXED_WEIGHT
        return total

    cdef check_all_pairs(self, Clusters clusters):
        self.clusters = clusters
        self.meter.spend(SETUP_WORK + self.costs.size)
        self.check_pairs(WHOLE_ROW, WHOLE_ROW, LARGEST)
        for p, q in self.costs.fixed.listed:  # The boxes say nothing of what these weigh.
            self.check_pair(p, q, LARGEST)

    cdef check_pairs(self, whole a, whole b, whole height):
        """Of a point in cluster a and one in cluster b, which is of the same size and not earlier.

        No height between any two of those points is above `height`.
        """
        cdef Clusters clusters = self.clusters
        if a >= clusters.leaves:
            self.check_pair(a - clusters.leaves, b - clusters.leaves, height)
            return
        cdef whole lightest = self.least_weight(a, b)
        if lightest >= height:
            return
        height = self.greatest_height(a, b)
        if lightest >= height:
            return
        self.meter.spend(SPLIT_WORK)
        self.check_pairs(2 * a, 2 * b, height)
        self.check_pairs(2 * a, 2 * b + 1, height)
        self.check_pairs(2 * a + 1, 2 * b + 1, height)
        if a != b:
            self.check_pairs(2 * a + 1, 2 * b, height)

    cdef check_pair(self, whole p, whole q, whole height):
        if p == q or q >= self.last_point:  # It is no pair of the row.
            return
        cdef whole weight = self.weight(p, q)
        cdef whole leaves = self.clusters.leaves
        if weight < height and weight < self.greatest_height(leaves + p, leaves + q):
            raise Rejected(f"the pair {p}-{q} is lighter than the 1-tree allows")

    cdef inline whole least_weight(self, whole a, whole b):
        cdef Clusters clusters = self.clusters
        cdef whole cost = clusters.boxes.least_cost(a, b)
        return cost * self.factor + clusters.least_potential[a] + clusters.least_potential[b]

    cdef inline whole greatest_height(self, whole a, whole b):
        cdef Clusters clusters = self.clusters
        cdef whole first_place = min(clusters.first_place[a], clusters.first_place[b])
        cdef whole last_place = max(clusters.last_place[a], clusters.last_place[b])
        return self.heights.between(first_place, last_place)
