# `E`: the best tour does not have an edge if every way of going on around it fails.
#
# A hint picks a point. That makes one case for each gap in which the point can lie, and each pair
# of edges that it can have. A case fails if it is over the budget, if an exchange lightens it, or
# by a hint of its own. A hint only chooses what is tried, so a wrong one can prove nothing false.

cdef enum:
    # An entry of the record is an edge's two ends, the length of its hint, and that hint.
    EDGE_LENGTH_AT = 2
    # A hint is a point and then entries. Each is three points, a length, and the hint of a case.
    CASE_LENGTH_AT = 3

    CASE_WORK = 4


def eliminate(Subproblem known, Exchanges exchanges, const whole[::1] hints):
    cdef Elimination elimination = Elimination(known, exchanges, hints)
    cdef whole at = 0, end
    while at < len(hints) and not known.closed:
        end = elimination.end_of_entry(at + EDGE_LENGTH_AT, len(hints))
        elimination.drop(at, end)
        at = end
    if not known.closed:
        thin(known)


@cython.final
cdef class Elimination:
    """A hint is passed as the range from `begin` up to `end` of the record's array."""

    cdef Subproblem known
    cdef Exchanges exchanges
    cdef const whole[::1] hints
    cdef Case start

    def __init__(self, Subproblem known, Exchanges exchanges, const whole[::1] hints):
        self.known = known
        self.exchanges = exchanges
        self.hints = hints
        self.start = Case()

    cdef whole end_of_entry(self, whole length_at, whole end):
        """Of the one that has its length there. It must lie within `end`."""
        self.known.meter.spend(2)
        require(length_at < end, "a hint is malformed")
        require(0 <= self.hints[length_at] < end - length_at, "a hint is malformed")
        return length_at + 1 + self.hints[length_at]

    cdef drop(self, whole at, whole end):
        """The edge of this entry. A tour that has it can be read in the direction from p to q."""
        cdef whole p = self.hints[at], q = self.hints[at + 1]
        require(0 <= min(p, q) and max(p, q) < self.known.costs.size, "a hint is malformed")
        cdef whole edge = self.known.find(p, q)
        if edge == NO_EDGE:
            return
        cdef Case case = self.extend(self.start.of_one_point(p), 0, edge, q)
        if case is not None and not self.fails(case, at + EDGE_LENGTH_AT + 1, end):
            raise Rejected(f"the edge {p}-{q} is eliminated without a reason")
        self.known.drop(edge)

    cdef bint fails(self, Case case, whole begin, whole end):
        """Whether this hint shows it."""
        if begin == end or case.count > MOST_HINTED_POINTS:
            return False
        cdef whole point = self.hints[begin], gap
        if not 0 <= point < self.known.costs.size:
            return False
        cdef whole place = case.place_of(point)
        if case.is_complete(place):
            return False
        if place != NOWHERE:
            return self.all_ways_fail(case, begin, end)
        for gap in range(case.count):
            if case.linked[gap]:
                continue
            if not self.all_ways_fail(case.with_point(gap, point), begin, end):
                return False
        return True

    cdef bint all_ways_fail(self, Case case, whole begin, whole end):
        """All ways to give the hint's point, which is in the case, both of its edges."""
        cdef Graph graph = self.known.graph
        cdef whole point = self.hints[begin], arc
        cdef whole place = case.place_of(point)
        cdef Case longer
        if case.is_complete(place):
            return self.fails_by_its_own_hint(case, place, begin + 1, end)
        for arc in range(graph.first_arc[point], graph.first_arc[point + 1]):
            longer = self.extend(case, place, graph.edge_of[arc], graph.head_of[arc])
            if longer is not None and not self.all_ways_fail(longer, begin, end):
                return False
        return True

    cdef bint fails_by_its_own_hint(self, Case case, whole place, whole at, whole end):
        """The entries are from `at` on. Each names a case by three points around the hint's."""
        cdef whole before = case.points[case.before(place)]
        cdef whole after = case.points[case.after(place)]
        cdef whole two_before = case.points[case.before(case.before(place))]
        cdef whole entry_end
        while at < end:
            entry_end = self.end_of_entry(at + CASE_LENGTH_AT, end)
            if self.hints[at] == before and self.hints[at + 1] == after:
                if self.hints[at + 2] == two_before:
                    return self.fails(case, at + CASE_LENGTH_AT + 1, entry_end)
            at = entry_end
        return False

    cdef Case extend(self, Case case, whole place, whole edge, whole to):
        """Gives the point at this place one more edge. Returns None if the case then fails at once.

        The edge leads forwards if there is a gap on that side, and otherwise backwards.
        """
        cdef Subproblem known = self.known
        known.meter.spend(CASE_WORK + case.count * case.count // LOOKS_PER_UNIT)
        cdef whole slack = case.slack + known.slack_if_used(edge)
        if known.state[edge] == DROPPED or slack > known.budget:
            return None

        cdef bint forwards = not case.linked[place]
        cdef whole gap = place if forwards else case.before(place)
        cdef whole across = case.after(place) if forwards else case.before(place)
        if case.place_of(to) == NOWHERE:
            case = case.with_point(gap, to)
            # That has made two gaps of one: before the new point, which is the last, and after it.
            gap = case.count - 2 if forwards else case.count - 1
        elif to != case.points[across]:
            return None  # A known point can only be the next one in the order.
        case = case.with_link(gap)
        case.slack = slack

        if case.is_a_cycle() and case.count < known.costs.size:
            return None
        if self.exchanges.can_lighten(case):
            return None
        if self.leaves_out_too_much(case, 0) or self.leaves_out_too_much(case, case.count - 1):
            return None
        return case

    cdef bint leaves_out_too_much(self, Case case, whole place):
        """For an end of the newest edge. If that is now complete, the tour leaves out its other
        edges, and their slack is added to the case's."""
        if not case.is_complete(place):
            return False
        cdef Subproblem known = self.known
        cdef Graph graph = known.graph
        cdef whole point = case.points[place], arc, edge, to
        cdef whole before = case.points[case.before(place)]
        cdef whole after = case.points[case.after(place)]
        known.meter.scan(graph.arcs_at(point))
        for arc in range(graph.first_arc[point], graph.first_arc[point + 1]):
            edge = graph.edge_of[arc]
            to = graph.head_of[arc]
            if to == before or to == after:
                continue
            if known.state[edge] == FIXED:
                return True
            # An edge to a point that was complete before has been paid for there.
            if known.slack_if_unused(edge) > 0 and not case.is_complete(case.place_of(to)):
                case.slack += known.slack_if_unused(edge)
        return case.slack > known.budget
