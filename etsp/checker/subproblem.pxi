# What is known of the best tour in one branch, and what follows from it at once.
#
# Duals give each edge a reduced cost, such that a tour costs at least `bound` plus its *slack*: the
# positive reduced costs of the free edges that it uses, the negative ones of those that it leaves
# out, and what the cuts charge. Within the limit, a tour has at most `budget` slack.

cdef enum:
    DROPPED = -1, FREE = 0, FIXED = 1
cdef whole HUGE = 2**59  # Reduced costs are cut off here, which only lowers the slack.


@cython.final
cdef class Subproblem:
    cdef public bint closed  # The best tour is not in this branch, or is over the limit.
    cdef public frozenset decisions
    cdef readonly Costs costs
    cdef readonly object limit
    # The fixed edges form paths. For the end of one, `far` is the other end.
    cdef whole[::1] far, degree
    cdef whole fixed_edges, fixed_cost
    # The best tour has only these edges. There are none before the first duals.
    cdef const whole[:, ::1] ends
    cdef const whole[::1] reduced, first_arc, arcs
    cdef whole[::1] state
    cdef object duals, bound
    cdef whole budget

    def __init__(self, Costs costs, limit):
        self.costs, self.limit, self.decisions = costs, limit, frozenset()
        self.far, self.degree = np.arange(costs.size, dtype=np.int64), filled(costs.size, 0)
        self.closed = costs.lowest * costs.edges > limit
        if costs.size <= 3:
            steps = [costs.cost(p, (p + 1) % costs.size) for p in range(costs.size)]
            self.closed = costs.size > 1 and ABSENT in steps or sum(steps) * (costs.size > 1) > limit
            require(self.closed, "the only tour is shorter than it claims")
        for p, q in sorted(costs.fixed):
            self.link(p, q)

    def copy(self):
        cdef Subproblem other = Subproblem.__new__(Subproblem)
        other.closed, other.decisions, other.costs = self.closed, self.decisions, self.costs
        other.limit, other.far, other.degree = self.limit, self.far.copy(), self.degree.copy()
        other.fixed_edges, other.fixed_cost = self.fixed_edges, self.fixed_cost
        if not self.closed:
            require(self.duals, "it branches before it has any duals")
            other.ends, other.reduced, other.state = self.ends, self.reduced, self.state.copy()
            other.first_arc, other.arcs = self.first_arc, self.arcs
            other.duals, other.bound, other.budget = self.duals, self.bound, self.budget
        return other

    cdef set_edges(self, ends, state, reduced):
        """Leaves out the dropped ones. An *arc* is twice an edge, plus which end it starts from."""
        alive = np.asarray(state) != DROPPED
        ends = np.asarray(ends)[alive]
        self.ends, self.state = ends, np.asarray(state)[alive]
        self.reduced = np.asarray(reduced)[alive].clip(-HUGE, HUGE)
        self.arcs = np.argsort(ends.ravel()).astype(np.int64)
        self.first_arc = np.append(0, np.bincount(ends.ravel(), minlength=self.costs.size).cumsum())

    cdef inline whole head(self, whole arc):
        return self.ends[arc >> 1, 1 - (arc & 1)]

    cdef whole find(self, whole p, whole q):
        """The edge between two points, or -1 if the best tour has none."""
        cdef whole k
        for k in range(self.first_arc[p], self.first_arc[p + 1]):
            if self.head(self.arcs[k]) == q and self.state[self.arcs[k] >> 1] != DROPPED:
                return self.arcs[k] >> 1
        return -1

    cdef inline whole charge(self, whole edge, bint used):
        """The slack of using an edge, or of leaving it out."""
        if self.state[edge] != FREE:
            return 0
        return max(self.reduced[edge] if used else -self.reduced[edge], 0)

    cdef set_bound(self, bound):
        budget = (self.limit << self.duals.shift) - bound
        self.bound, self.budget = bound, max(-1, min(budget, ABSENT))
        self.closed |= self.budget < 0

    cdef void link(self, whole p, whole q):
        """No point has a third edge, and only a cycle through all points may close."""
        cdef whole a = self.far[p], b = self.far[q], cost = self.costs.cost(p, q)
        if self.closed or cost == ABSENT or self.degree[p] == 2 or self.degree[q] == 2:
            self.closed = True
            return
        self.far[a], self.far[b] = b, a
        self.degree[p], self.degree[q] = self.degree[p] + 1, self.degree[q] + 1
        self.fixed_edges, self.fixed_cost = self.fixed_edges + 1, self.fixed_cost + cost
        if a == q:
            whole_tour = self.fixed_edges == self.costs.size
            require(not whole_tour or self.fixed_cost > self.limit, "a tour is shorter than claimed")
            self.closed = True

    cdef void decide(self, whole edge, bint used):
        if self.state[edge] != FREE:
            self.closed |= used != (self.state[edge] == FIXED)
            return
        if self.charge(edge, used):
            self.set_bound(self.bound + self.charge(edge, used))
        self.state[edge] = FIXED if used else DROPPED
        if used:
            self.link(self.ends[edge, 0], self.ends[edge, 1])

    def assume(self, whole p, whole q, *, bint used):
        cdef whole edge = self.find(p, q)
        if edge >= 0:
            self.decide(edge, used)
        self.closed |= edge < 0 and used

    cdef void thin(self):
        """Decide each edge that has only one way within the budget, until none is left.

        A point pays least with its cheapest edges. Forcing an edge in or out makes both of its ends
        choose again, and their two choices share only that edge.
        """
        cdef whole[::1] slack = filled(self.costs.size, 0)
        cdef whole[::1] last_in = slack.copy(), first_out = slack.copy(), spare = slack.copy()
        cdef whole p, q, k, edge, value, both, used, unused, need, budget
        cdef whole[2] least
        cdef bint changed = True
        while changed and not self.closed:
            changed, budget = False, self.budget
            for p in range(self.costs.size):
                need = 2 - self.degree[p]
                slack[p], first_out[p], spare[p] = 0, HUGE, -need
                least[0], least[1] = HUGE if need == 2 else -HUGE, HUGE if need else -HUGE
                for k in range(self.first_arc[p], self.first_arc[p + 1]):
                    if self.state[self.arcs[k] >> 1] == FREE:
                        value = self.reduced[self.arcs[k] >> 1]
                        least[0], value = min(least[0], value), max(least[0], value)
                        least[1], value = min(least[1], value), max(least[1], value)
                        slack[p] = min(slack[p] + max(-value, 0), HUGE)
                        first_out[p], spare[p] = min(first_out[p], value), spare[p] + 1
                slack[p] = min(slack[p] + max(least[0], 0) + max(least[1], 0), HUGE)
                last_in[p] = least[1]
                self.closed |= spare[p] < 0 or slack[p] > budget
            for edge in range(self.ends.shape[0]):
                if self.state[edge] != FREE or self.closed:
                    continue
                p, q, value = self.ends[edge, 0], self.ends[edge, 1], self.reduced[edge]
                both = slack[p] + slack[q]
                used = max(value - last_in[p], 0) + max(value - last_in[q], 0) - max(value, 0)
                unused = max(first_out[p] - value, 0) + max(first_out[q] - value, 0) + min(value, 0)
                if self.degree[p] == 2 or self.degree[q] == 2 or both + used > budget:
                    self.decide(edge, False)
                elif self.far[p] == q and self.fixed_edges < self.costs.size - 1:
                    self.decide(edge, False)
                elif spare[p] == 0 or spare[q] == 0 or both + unused > budget:
                    self.decide(edge, True)
                changed |= self.state[edge] != FREE
            PyErr_CheckSignals()
        self.set_edges(self.ends, self.state, self.reduced)
