# The first duals face all pairs, but only those of a low reduced cost matter.
#
# Each point in turn is paired with the earlier places of the cuts' order. Over a run of those, the
# boxes bound the cost from below, and the credits bound the potential and the credit from above.
# If the reduced cost that follows is over the threshold, so is that of each pair with the run.

cdef price_all_pairs(Subproblem known, positions):
    """One sweep finds the bound, and with it the budget. A second lists what is within that."""
    cdef Sweep sweep = Sweep(known.duals, positions, None)
    known.set_bound(known.duals.constant + sweep.total)
    if known.closed:
        return
    cdef Listing listing = Listing(known.meter, known.budget)
    Sweep(known.duals, positions, listing)
    known.set_edges(listing.ends.in_use(), listing.state.in_use(), listing.reduced.in_use())


@cython.final
cdef class Sweep:
    cdef object total  # Of the reduced costs that are negative or of fixed pairs.
    cdef Duals duals
    cdef Meter meter
    cdef Listing listing
    cdef whole threshold  # A free pair with a greater reduced cost is of no interest.
    cdef const whole[::1] order
    cdef Sums sums
    cdef Boxes boxes
    cdef whole place, visitor

    def __init__(self, Duals duals, positions, Listing listing):
        cdef Credits credits = Credits(duals.cuts, duals.potentials)
        cdef whole size = duals.costs.size, place
        self.total = 0
        self.duals = duals
        self.meter = duals.cuts.meter
        self.listing = listing
        self.threshold = -1 if listing is None else listing.budget
        self.order = duals.cuts.order
        self.sums = credits.sums
        self.boxes = Boxes(duals.costs, positions, self.order, BUCKET * self.sums.buckets)
        cdef whole[::1] place_of = inverse(self.order)
        fixed_ends = array("q", [end for pair in duals.costs.fixed.listed for end in pair])
        cdef Graph fixed = Graph(fixed_ends, size)
        for place in range(size):
            credits.visit(place)
            self.place = place
            self.visitor = self.order[place]
            self.face_fixed_pairs(fixed, place_of)
            self.face_run(WHOLE_ROW, 0, self.boxes.leaves, 0)

    cdef nothing face_fixed_pairs(self, Graph fixed, const whole[::1] place_of) except -1:
        cdef whole arc, q
        for arc in range(fixed.first_arc[self.visitor], fixed.first_arc[self.visitor + 1]):
            q = fixed.head_of[arc]
            if place_of[q] < self.place:
                self.face_pair(q, self.sums.at(place_of[q]), FIXED)

    cdef nothing face_run(self, whole run, whole first, whole places, whole before) except -1:
        """It has so many places from the `first` on, and the changes `before` it add up to this."""
        cdef Duals duals = self.duals
        if first >= self.place:
            return 0
        self.meter.spend(1)
        cdef whole cost = self.boxes.least_cost(self.boxes.leaves + self.place, run)
        cdef whole most_off = duals.potentials[self.visitor] + before + self.sums.peak[run]
        if duals.in_fine_units(cost) - most_off > self.threshold:
            return 0
        if places == BUCKET:
            return self.face_bucket(first, before)
        cdef whole half = places // 2
        self.face_run(2 * run, first, half, before)
        self.face_run(2 * run + 1, first + half, half, before + self.sums.total[2 * run])

    cdef nothing face_bucket(self, whole first, whole before) except -1:
        cdef whole place, q, credit = before
        self.meter.spend(BUCKET)
        for place in range(first, min(first + BUCKET, self.place)):
            credit += self.sums.change[place]
            q = self.order[place]
            if not self.duals.costs.fixed.has(self.visitor, q):
                self.face_pair(q, credit, FREE)

    cdef inline nothing face_pair(self, whole q, whole credit, whole state) except -1:
        cdef whole cost = self.duals.costs.cost(self.visitor, q)
        if cost == FORBIDDEN:
            return 0
        cdef whole reduced = self.duals.reduce(self.visitor, q, cost, credit)
        if state == FIXED or reduced < 0:
            self.total += reduced
        if self.listing is not None and (state == FIXED or reduced <= self.threshold):
            self.listing.add(self.visitor, q, state, reduced)


@cython.final
cdef class Listing:
    """The edges that the first duals leave. Using any other pair alone is over the `budget`."""

    cdef Meter meter
    cdef whole budget
    cdef Stack ends, state, reduced

    def __init__(self, Meter meter, whole budget):
        self.meter = meter
        self.budget = budget
        self.ends = Stack()
        self.state = Stack()
        self.reduced = Stack()

    cdef nothing add(self, whole p, whole q, whole state, whole reduced) except -1:
        self.meter.hold(OBJECT_BYTES)
        self.ends.push(p)
        self.ends.push(q)
        self.state.push(state)
        self.reduced.push(reduced)
