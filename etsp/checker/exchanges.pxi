# Exchanges: the best tour has no two or three edges that other pairs could replace at less weight.

cdef enum:
    MOST_REMEMBERED = 65536  # Weights.
    SPREAD = 257  # Between the cells of one point's pairs and those of the next point's.


@cython.final
cdef class Exchanges:
    cdef Costs costs
    cdef whole penalty  # P on the format page.
    cdef whole[::1] remembered_pair, remembered_weight

    def __init__(self, Costs costs):
        cdef whole cells = min((SPREAD + 1) * costs.size, MOST_REMEMBERED)
        self.costs = costs
        self.penalty = 4 * (costs.highest - costs.lowest + 1)
        self.remembered_pair = filled(cells, -1)
        self.remembered_weight = filled(cells, 0)

    cdef bint can_lighten(self, Case case):
        """By an exchange of its newest edge, which leads from its last point a to its first, b."""
        cdef whole last = case.count - 1, i, j
        cdef whole a = case.points[last], b = case.points[0], c, d, e, f
        cdef whole two_edges, three_edges
        for i in range(last):
            if not case.linked[i]:
                continue
            # The tour is a b..c d.., and b..c can be turned round.
            c = case.points[i]
            d = case.points[i + 1]
            two_edges = self.weight(a, b) + self.weight(c, d)
            if self.weight(a, c) + self.weight(b, d) < two_edges:
                return True
            for j in range(i + 1, last):
                if not case.linked[j]:
                    continue
                # The tour is a b..c d..e f.., and four other ways lead through both stretches.
                e = case.points[j]
                f = case.points[j + 1]
                three_edges = two_edges + self.weight(e, f)
                if self.weight(a, c) + self.weight(b, e) + self.weight(d, f) < three_edges:
                    return True  # a c..b e..d f
                if self.weight(a, d) + self.weight(e, b) + self.weight(c, f) < three_edges:
                    return True  # a d..e b..c f
                if self.weight(a, d) + self.weight(e, c) + self.weight(b, f) < three_edges:
                    return True  # a d..e c..b f
                if self.weight(a, e) + self.weight(d, b) + self.weight(c, f) < three_edges:
                    return True  # a e..d b..c f
        return False

    cdef inline whole weight(self, whole p, whole q):
        cdef whole pair = p * self.costs.size + q
        cdef whole cell = (p * SPREAD + q) % MOST_REMEMBERED
        if self.remembered_pair[cell] != pair:
            self.remembered_weight[cell] = self.costs.weigh(p, q, self.penalised_cost(p, q))
            self.remembered_pair[cell] = pair
        return self.remembered_weight[cell]

    cdef whole penalised_cost(self, whole p, whole q):
        """The penalty outweighs any three edges. So no exchange that lightens the best tour adds a
        pair that the model forbids, or removes one that the model fixes. It may undo a decision of
        the branch, since the best tour is the best of all."""
        if self.costs.fixed.has(p, q):
            return negative(self.penalty)
        cdef whole cost = self.costs.cost(p, q)
        return self.penalty if cost == FORBIDDEN else cost
