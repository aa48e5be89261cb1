# `D` and `N`: the bound of any potentials, and any prices of 0 or more.
#
# A pair's reduced cost is its cost, less the potentials of its ends, less each cut's price times
# the pair's coefficient there. Since each point has two edges, a tour costs twice the potentials,
# plus its reduced costs, plus each price times the left side of its cut. That left side is at least
# the right side. All of this is in fine units: a cost is capped at `ceiling`, which only lowers it,
# and then multiplied by `factor`.

def take_duals(Subproblem known, positions, arrays):
    """`positions` are as `model.Model` describes them."""
    (shift, ceiling), potentials, *of_cuts = arrays
    cdef Cuts cuts = Cuts(known.meter, known.costs.size, of_cuts, known.decisions)
    cdef bint are_first = known.duals is None
    require(not are_first or len(cuts.children) == 0, "the first duals have a nested cut")
    known.duals = Duals(known, shift, ceiling, potentials, cuts)
    if are_first:
        price_all_pairs(known, positions)
    else:
        known.duals.price_the_edges_left(known)
    if not known.closed:
        thin(known)


@cython.final
cdef class Duals:
    cdef Costs costs
    cdef Cuts cuts
    cdef whole factor, ceiling
    cdef const whole[::1] potentials
    cdef object constant  # The bound, but for the reduced costs.

    def __init__(self, Subproblem known, shift, ceiling, potentials, Cuts cuts):
        require(len(potentials) == known.costs.size, "the potentials are malformed")
        self.costs = known.costs
        self.cuts = cuts
        self.factor = factor_of(shift)
        self.ceiling = ceiling
        self.potentials = potentials
        self.constant = 2 * sum(potentials) + cuts.constant

    cdef inline whole in_fine_units(self, whole cost):
        return min(cost, self.ceiling) * self.factor

    cdef inline whole reduce(self, whole p, whole q, whole cost, whole credit):
        return self.in_fine_units(cost) - self.potentials[p] - self.potentials[q] - credit

    cdef price_the_edges_left(self, Subproblem known):
        cdef Graph graph = known.graph
        cdef Credits credits = Credits(self.cuts, self.potentials)
        cdef whole[::1] place_of = inverse(self.cuts.order)
        cdef whole[::1] reduced = filled(graph.edges, 0)
        cdef whole place, arc, edge, p, q, cost, credit
        cdef whole[::1] nested_credit = filled(graph.edges, 0)
        bound = self.constant + self.credit_nested_cuts(graph, nested_credit)
        for place in range(self.costs.size):
            credits.visit(place)
            p = self.cuts.order[place]
            for arc in range(graph.first_arc[p], graph.first_arc[p + 1]):
                edge = graph.edge_of[arc]
                q = graph.head_of[arc]
                if place_of[q] > place or known.state[edge] == DROPPED:
                    continue
                cost = self.costs.cost(p, q)
                credit = credits.sums.at(place_of[q]) + nested_credit[edge]
                reduced[edge] = self.reduce(p, q, cost, credit)
                if known.state[edge] == FIXED or reduced[edge] < 0:
                    bound += reduced[edge]
        known.set_edges(graph.ends, known.state, reduced)
        known.set_bound(bound)

    cdef credit_nested_cuts(self, Graph graph, whole[::1] credit):
        """Returns the sum of each one's price times its right side."""
        cdef Cuts cuts = self.cuts
        cdef Form form
        cdef whole cut, k, edge
        constant = 0
        if len(cuts.children) == 0:
            return constant
        cdef Forms forms = Forms(cuts, graph)
        for cut in range(cuts.count):
            if cuts.is_child[cut] or cuts.is_nested(cut):
                form = forms.make(cut)
            if not cuts.is_nested(cut):
                continue
            for k in range(form.edges.count):
                edge = form.edges.numbers[k]
                credit[edge] = credit[edge] + cuts.prices[cut] * form.coefficients.numbers[k]
            price = cuts.prices[cut]
            constant += price * form.right_side
        return constant
