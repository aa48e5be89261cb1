# Thinning: each edge that has only one way within the budget is decided, until none is left.
#
# A point pays least if it takes its cheapest free edges. What two points pay adds up, unless they
# share a free edge. Forcing that edge in or out makes both of them choose again.

cdef thin(Subproblem known):
    cdef Thinning thinning = Thinning(known)
    cdef bint changed = True
    while changed and not known.closed:
        changed = thinning.take_a_round()
    known.set_edges(known.graph.ends, known.state, known.reduced)


@cython.final
cdef class Thinning:
    """The arrays and the budget are as a round found them. What followed from them then stays true
    while the round decides edges."""

    cdef Subproblem known
    cdef whole budget
    cdef whole[::1] least  # s(p) on the format page.
    cdef whole[::1] spare  # How many more free edges the point has than it needs.
    cdef whole[::1] last_in  # The reduced cost of the dearest edge that it takes,
    cdef whole[::1] first_out  # and of the cheapest that it leaves out.

    def __init__(self, Subproblem known):
        self.known = known
        self.least = filled(known.costs.size, 0)
        self.spare = filled(known.costs.size, 0)
        self.last_in = filled(known.costs.size, 0)
        self.first_out = filled(known.costs.size, 0)

    cdef bint take_a_round(self):
        """Returns whether it has decided an edge."""
        cdef Subproblem known = self.known
        cdef whole p, edge
        cdef bint changed = False
        known.meter.spend(known.costs.size + known.graph.edges)
        self.budget = known.budget
        for p in range(known.costs.size):
            self.choose_at(p)
            if self.spare[p] < 0 or self.least[p] > self.budget:
                known.closed = True
        for p in range(known.costs.size):
            # Of two that are over the budget together, one is over half of it.
            if not known.closed and 2 * self.least[p] > self.budget:
                known.closed = self.is_too_dear_with_another(p)
        for edge in range(known.graph.edges):
            if not known.closed and known.state[edge] == FREE:
                self.decide(edge)
                changed = changed or known.state[edge] != FREE
        return changed

    cdef choose_at(self, whole p):
        cdef Subproblem known = self.known
        cdef Graph graph = known.graph
        cdef whole needed = 2 - known.degree[p]
        cdef whole first = HUGE, second = HUGE, third = HUGE  # The cheapest reduced costs.
        cdef whole free = 0, slack = 0, arc, edge, reduced
        for arc in range(graph.first_arc[p], graph.first_arc[p + 1]):
            edge = graph.edge_of[arc]
            if known.state[edge] != FREE:
                continue
            free += 1
            reduced = known.reduced[edge]
            third = min(third, max(second, reduced))
            second = min(second, max(first, reduced))
            first = min(first, reduced)
            slack = min(slack + known.slack_if_unused(edge), 3 * HUGE)
        # So far all are left out. Taking one adds its reduced cost, whatever its sign.
        if needed == 2:
            slack += first + second
            self.last_in[p] = second
            self.first_out[p] = third
        elif needed == 1:
            slack += first
            self.last_in[p] = first
            self.first_out[p] = second
        self.least[p] = min(slack, HUGE)
        self.spare[p] = free - needed

    cdef bint is_too_dear_with_another(self, whole p):
        cdef Subproblem known = self.known
        cdef whole q, edge
        known.meter.scan(known.costs.size)
        for q in range(known.costs.size):
            if q != p and self.least[p] + self.least[q] > self.budget:
                edge = known.find(p, q)
                if edge == NO_EDGE or known.state[edge] != FREE:
                    return True
        return False

    cdef decide(self, whole edge):
        cdef Subproblem known = self.known
        cdef whole p = known.graph.tail(edge), q = known.graph.head(edge)
        cdef bint is_a_third_edge = known.degree[p] == 2 or known.degree[q] == 2
        cdef bint closes_early = known.far_end[p] == q and known.fixed_edges < known.costs.size - 1
        if is_a_third_edge or closes_early or self.least_with(edge, p, q) > self.budget:
            known.drop(edge)
        elif self.spare[p] == 0 or self.spare[q] == 0:
            known.fix(edge)
        elif self.least_without(edge, p, q) > self.budget:
            known.fix(edge)

    cdef inline whole least_with(self, whole edge, whole p, whole q):
        """At each end it displaces the dearest edge. Its own slack counts only once."""
        cdef whole reduced = self.known.reduced[edge]
        cdef whole at_p = self.least[p] + max(reduced - self.last_in[p], 0)
        cdef whole at_q = self.least[q] + max(reduced - self.last_in[q], 0)
        return at_p + at_q - self.known.slack_if_used(edge)

    cdef inline whole least_without(self, whole edge, whole p, whole q):
        """At each end the cheapest other edge takes its place. Its slack counts once."""
        cdef whole reduced = self.known.reduced[edge]
        cdef whole at_p = self.least[p] + max(self.first_out[p] - reduced, 0)
        cdef whole at_q = self.least[q] + max(self.first_out[q] - reduced, 0)
        return at_p + at_q - self.known.slack_if_unused(edge)
