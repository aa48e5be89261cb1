# What is known of the best tour in one branch, and what follows from it at once.
#
# Duals give each edge a reduced cost, such that a tour costs at least `bound` plus its *slack*: the
# positive reduced costs of the free edges that it uses, the negative ones of those that it leaves
# out, and what the cuts charge. Within the limit, a tour has at most `budget` slack.

cdef enum: DROPPED = -1, FREE = 0, FIXED = 1
cdef whole HUGE = 2**59  # Reduced costs are cut off here, which only lowers the slack.

@cython.final
cdef class Subproblem:
    cdef public bint closed  # The best tour is not in this branch, or is over the limit.
    cdef public object decisions, limit, duals, bound, held  # Bytes, by the branches that wait.
    cdef Costs costs
    cdef whole[::1] far, degree  # Fixed edges form paths. At the end of one, `far` is the other.
    cdef whole fixed_edges, fixed_cost, budget
    cdef const whole[:, ::1] ends  # From the first duals on, the best tour has only these edges.
    cdef whole[::1] state, reduced, first_arc, arcs, heads

    def __init__(self, Costs costs, limit):
        self.costs, self.limit, self.decisions, self.held = costs, limit, frozenset(), 0
        self.far, self.degree = np.arange(costs.size, dtype=np.int64), filled(costs.size, 0)
        self.closed = limit < costs.lowest * costs.edges
        if costs.size <= 3:
            steps = [costs.cost(p - 1, p % costs.size) for p in range(1, 4)[: costs.size]]
            self.closed = limit < 0 if costs.size == 1 else ABSENT in steps or limit < sum(steps)
            require(self.closed, "the only tour is shorter than claimed")
        for p, q in sorted(costs.fixed):
            self.link(p, q)

    def copy(self, whole points_decided):
        cdef Subproblem other = Subproblem.__new__(Subproblem)
        other.costs, other.closed, other.decisions = self.costs, self.closed, self.decisions
        if not self.closed:
            require(self.duals, "it branches before it has any duals")
            self.costs.meter.spend(0, 100 * (len(self.ends) + len(self.duals.cuts.marks)))
            other.far, other.degree = self.far.copy(), self.degree.copy()
            other.fixed_edges, other.fixed_cost = self.fixed_edges, self.fixed_cost
            other.duals, other.bound, other.budget = self.duals, self.bound, self.budget
            other.set_edges(self.ends, self.state, self.reduced)
        self.costs.meter.spend(0, 4000 + 200 * (points_decided + len(self.decisions)))
        other.limit, other.held = self.limit, self.costs.meter.held
        return other

    cdef set_edges(self, ends, state, reduced):
        """Without the dropped ones. `arcs` lists each point's edges, and `heads` their far ends."""
        self.costs.meter.spend(2000 + 4 * len(state) + self.costs.size)
        alive = np.asarray(state) != DROPPED
        ends, self.state = np.asarray(ends)[alive], np.asarray(state)[alive]
        self.ends, self.reduced = ends, np.asarray(reduced)[alive].clip(-HUGE, HUGE)
        order = np.argsort(ends.ravel())
        self.arcs, self.heads = order >> 1, ends.ravel()[order ^ 1]
        self.first_arc = np.append(0, np.bincount(ends.ravel(), minlength=self.costs.size).cumsum())

    cpdef whole find(self, whole p, whole q):
        """The edge between two points, or -1 if the best tour has none."""
        cdef whole k
        self.costs.meter.spend(1 + (self.first_arc[p + 1] - self.first_arc[p]) // 16)
        for k in range(self.first_arc[p], self.first_arc[p + 1]):
            if self.heads[k] == q and self.state[self.arcs[k]] != DROPPED:
                return self.arcs[k]
        return -1

    cdef inline whole charge(self, whole edge, bint used):
        """The slack of using an edge, or of leaving it out."""
        return max(self.reduced[edge] * (1 if used else -1), 0) if self.state[edge] == FREE else 0

    cdef set_bound(self, bound):
        budget = (self.limit << self.duals.shift) - bound
        self.bound, self.budget = bound, max(-1, min(budget, ABSENT))
        self.closed |= self.budget < 0

    cdef link(self, whole p, whole q):
        """No point has a third edge, and only a cycle through all points may close."""
        cdef whole a = self.far[p], b = self.far[q], cost = self.costs.cost(p, q)
        self.closed |= cost == ABSENT or self.degree[p] == 2 or self.degree[q] == 2
        if not self.closed:
            self.far[a], self.far[b], self.closed = b, a, a == q
            self.degree[p], self.degree[q] = self.degree[p] + 1, self.degree[q] + 1
            self.fixed_edges, self.fixed_cost = self.fixed_edges + 1, self.fixed_cost + cost
            is_tour = self.fixed_edges == self.costs.size
            require(not is_tour or self.fixed_cost > self.limit, "a tour is shorter than claimed")

    cpdef decide(self, whole edge, bint used):
        if edge < 0 or self.state[edge] != FREE:
            self.closed |= used != (edge >= 0 and self.state[edge] == FIXED)
            return
        self.set_bound(self.bound + self.charge(edge, used))
        self.state[edge] = FIXED if used else DROPPED
        if used:
            self.link(self.ends[edge, 0], self.ends[edge, 1])

    cdef thin(self):
        """Decide each edge that has only one way within the budget, until none is left.

        A point pays least with its cheapest edges, and what two points pay adds up unless they
        share a free edge. Forcing that edge in or out makes both choose again."""
        cdef whole size = self.costs.size, p, q, k, edge, value, used, unused, budget, best, second
        cdef whole[::1] slack = filled(size, 0), spare = filled(size, 0)
        cdef whole[::1] last_in = filled(size, 0), first_out = filled(size, 0)
        cdef bint changed = True
        while changed and not self.closed:
            self.costs.meter.spend(size + self.ends.shape[0])
            changed, budget = False, self.budget
            for p in range(size):
                slack[p], first_out[p], spare[p] = 0, HUGE, self.degree[p] - 2
                best, second = HUGE if spare[p] < -1 else -HUGE, HUGE if spare[p] else -HUGE
                for k in range(self.first_arc[p], self.first_arc[p + 1]):
                    if self.state[self.arcs[k]] == FREE:
                        value = self.reduced[self.arcs[k]]
                        best, value = min(best, value), max(best, value)
                        second, value = min(second, value), max(second, value)
                        slack[p] = min(slack[p] + max(-value, 0), HUGE)
                        first_out[p], spare[p] = min(first_out[p], value), spare[p] + 1
                slack[p], last_in[p] = min(slack[p] + max(best, 0) + max(second, 0), HUGE), second
                self.closed |= spare[p] < 0 or slack[p] > budget
            for p in range(size):
                for q in range(size if 2 * slack[p] > budget and not self.closed else 0):
                    self.costs.meter.spend(q % 16 == 0)
                    if q != p and slack[p] + slack[q] > budget:
                        edge = self.find(p, q)
                        self.closed |= edge < 0 or self.state[edge] != FREE
            for edge in range(self.ends.shape[0]):
                if self.state[edge] != FREE or self.closed:
                    continue
                p, q, value = self.ends[edge, 0], self.ends[edge, 1], self.reduced[edge]
                used = max(value - last_in[p], 0) + max(value - last_in[q], 0) - max(value, 0)
                unused = max(first_out[p] - value, 0) + max(first_out[q] - value, 0) + min(value, 0)
                needless = self.degree[p] == 2 or self.degree[q] == 2
                closes_early = self.far[p] == q and self.fixed_edges < size - 1
                if needless or closes_early or slack[p] + slack[q] + used > budget:
                    self.decide(edge, False)
                elif spare[p] == 0 or spare[q] == 0 or slack[p] + slack[q] + unused > budget:
                    self.decide(edge, True)
                changed |= self.state[edge] != FREE
        self.set_edges(self.ends, self.state, self.reduced)
