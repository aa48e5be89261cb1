# What is known of the best tour in one branch.
#
# From the first duals on, each edge is dropped, fixed, or still free. The duals give it a reduced
# cost, such that a tour costs at least `bound` plus its *slack*. That is the positive reduced costs
# of the free edges that it uses, the negative ones of those that it leaves out, and what the cuts
# charge. So a tour within the limit has at most `budget` slack.

cdef enum:
    DROPPED = -1
    FREE = 0
    FIXED = 1

cdef whole HUGE = 2**59  # Reduced costs and slacks are cut off here, which only lowers the slack.


@cython.final
cdef class Subproblem:
    cdef readonly bint closed  # Whether it is proved that the best tour is not here.
    cdef readonly whole held  # The bytes of this branch and of those that wait.
    cdef Costs costs
    cdef Meter meter
    cdef object limit  # The best tour is supposed to cost at most this.
    cdef frozenset decisions  # On sets: each is TIGHT or LOOSE, and the points.

    # The fixed edges form paths. At an end of one, `far_end` is its other end.
    cdef whole[::1] degree, far_end
    cdef whole fixed_edges
    cdef object fixed_cost

    # These are set by the first duals. The best tour has only edges of the graph.
    cdef Duals duals
    cdef Graph graph
    cdef whole[::1] state, reduced
    cdef object bound
    cdef whole budget

    def __init__(self, Costs costs, Meter meter, limit):
        cdef whole p
        self.costs = costs
        self.meter = meter
        self.limit = limit
        self.decisions = frozenset()
        self.fixed_cost = 0
        self.degree = filled(costs.size, 0)
        self.far_end = filled(costs.size, 0)
        for p in range(costs.size):
            self.far_end[p] = p
        if costs.size <= 3:
            self.face_the_only_tour()
        least_cost = costs.lowest
        if limit < least_cost * costs.paid_edges:
            self.closed = True
        if len(costs.fixed.listed) > costs.size:  # So no cycle of some of them passes as a tour.
            self.closed = True
        for first, second in costs.fixed.listed:
            self.link(first, second)

    @property
    def has_duals(self):
        return self.duals is not None

    cdef face_the_only_tour(self):
        points = list(range(self.costs.size))
        steps = zip(points, points[1:] + points[:1])
        costs = [self.costs.cost(p, q) for p, q in steps if p != q]
        if FORBIDDEN not in costs:
            require(sum(costs) > self.limit, "the only tour is shorter than claimed")
        self.closed = True

    def split_on_edge(self, whole p, whole q):
        """The best tour has the edge or not. Returns the side without; this becomes the other."""
        cdef Subproblem without = self.copy()
        if not self.closed:
            without.drop(self.find(p, q))
            self.fix(self.find(p, q))
        return without

    def split_on_set(self, points):
        """The set's surplus is 0 or more. Returns the tight side; this becomes the loose one."""
        self.meter.hold(OBJECT_BYTES * (len(points) + len(self.decisions)))
        cdef Subproblem tight = self.copy()
        members = frozenset(points)
        tight.decisions = self.decisions | {(TIGHT, members)}
        self.decisions = self.decisions | {(LOOSE, members)}
        return tight

    cdef Subproblem copy(self):
        cdef Subproblem other = Subproblem.__new__(Subproblem)
        self.meter.hold(BRANCH_BYTES)
        other.closed = self.closed
        other.meter = self.meter
        other.decisions = self.decisions
        if not self.closed:
            require(self.duals is not None, "it branches before it has any duals")
            self.meter.hold(RECORD_BYTES * (self.graph.edges + len(self.duals.cuts.marks)))
            other.costs = self.costs
            other.limit = self.limit
            other.degree = copy_of(self.degree)
            other.far_end = copy_of(self.far_end)
            other.fixed_edges = self.fixed_edges
            other.fixed_cost = self.fixed_cost
            other.duals = self.duals
            other.graph = self.graph
            other.state = copy_of(self.state)
            other.reduced = self.reduced  # It is only ever replaced as a whole.
            other.bound = self.bound
            other.budget = self.budget
        other.held = self.meter.held
        return other

    cdef set_edges(self, const whole[::1] ends, const whole[::1] state, const whole[::1] reduced):
        """Those that are dropped are left out, so this renumbers the edges."""
        cdef whole edge, count = 0
        self.meter.spend(SETUP_WORK + 2 * len(ends) + self.costs.size)
        for edge in range(len(state)):
            if state[edge] != DROPPED:
                count += 1
        cdef whole[::1] ends_left = filled(2 * count, 0)
        cdef whole[::1] state_left = filled(count, FREE)
        cdef whole[::1] reduced_left = filled(count, 0)
        count = 0
        for edge in range(len(state)):
            if state[edge] != DROPPED:
                ends_left[2 * count] = ends[2 * edge]
                ends_left[2 * count + 1] = ends[2 * edge + 1]
                state_left[count] = state[edge]
                reduced_left[count] = max(negative(HUGE), min(reduced[edge], HUGE))
                count += 1
        # The arguments may be borrowed from the old arrays, so those are let go of last.
        self.graph = Graph(ends_left, self.costs.size)
        self.state = state_left
        self.reduced = reduced_left

    cdef set_bound(self, bound):
        budget = self.limit * self.duals.factor - bound
        self.bound = bound
        # No `whole` slack is over LARGEST, so a budget that is cut to it discards nothing.
        self.budget = max(-1, min(budget, LARGEST))
        if budget < 0:
            self.closed = True

    cdef whole find(self, whole p, whole q):
        """The edge between two points, or NO_EDGE if the best tour is known not to have it."""
        cdef Graph graph = self.graph
        cdef whole arc
        self.meter.scan(graph.arcs_at(p))
        for arc in range(graph.first_arc[p], graph.first_arc[p + 1]):
            if graph.head_of[arc] == q and self.state[graph.edge_of[arc]] != DROPPED:
                return graph.edge_of[arc]
        return NO_EDGE

    cdef inline whole slack_if_used(self, whole edge):
        if self.state[edge] != FREE:
            return 0
        return max(self.reduced[edge], 0)

    cdef inline whole slack_if_unused(self, whole edge):
        if self.state[edge] != FREE:
            return 0
        return max(negative(self.reduced[edge]), 0)

    cdef drop(self, whole edge):
        """The best tour does not have this edge. What that costs moves into the bound."""
        if edge == NO_EDGE:
            return
        if self.state[edge] == FIXED:
            self.closed = True
        elif self.state[edge] == FREE:
            self.set_bound(self.bound + self.slack_if_unused(edge))
            self.state[edge] = DROPPED

    cdef fix(self, whole edge):
        """The best tour has this edge. What that costs moves into the bound."""
        if edge == NO_EDGE or self.state[edge] == DROPPED:
            self.closed = True
        elif self.state[edge] == FREE:
            self.set_bound(self.bound + self.slack_if_used(edge))
            self.state[edge] = FIXED
            self.link(self.graph.tail(edge), self.graph.head(edge))

    cdef link(self, whole p, whole q):
        """Adds a fixed edge to the paths."""
        if self.closed:
            return
        cdef whole cost = self.costs.cost(p, q)
        if cost == FORBIDDEN or self.degree[p] == 2 or self.degree[q] == 2:
            self.closed = True
            return
        self.degree[p] = self.degree[p] + 1
        self.degree[q] = self.degree[q] + 1
        self.fixed_edges += 1
        self.fixed_cost += cost
        cdef whole beyond_p = self.far_end[p], beyond_q = self.far_end[q]
        if beyond_p != q:
            self.far_end[beyond_p] = beyond_q
            self.far_end[beyond_q] = beyond_p
            return
        # A cycle has closed. Either it lacks a point, or it is the only tour of this branch.
        if self.fixed_edges == self.costs.size:
            require(self.fixed_cost > self.limit, "a tour is shorter than claimed")
        self.closed = True
