# What the cuts take off the cost of each pair: the sum of each price times the pair's coefficient.
#
# A pair's coefficient is minus the number of the cut's sets that hold both of its points. In a
# parity cut it is 1 more if the pair is odd, and in a tight one it has the other sign. Nested
# cuts are left out here.
#
# Adding that up for each pair would be slow. So one point, the *visitor*, moves along the cuts'
# order. Its pairs' coefficients in a cut change only at the cut's marks, and when it moves on, only
# the cuts with a mark at its new place need to be counted again.

@cython.final
cdef class Credits:
    cdef Cuts cuts
    cdef Groups by_place  # The marks.
    cdef whole[::1] by_cut  # The marks of each cut, by ascending place.
    cdef whole[::1] holds_visitor  # For each part.
    cdef whole[::1] counted_at  # For each cut: the last place at which it was counted again.
    # The sum at a place is the credit of the visitor's pair with it. The base is its potential.
    cdef Sums sums

    def __init__(self, Cuts cuts, const whole[::1] potentials):
        """The visitor starts before the first place, where no part holds it."""
        cdef whole places = len(cuts.order) + 1, cut, place
        cdef whole[::1] bases = filled(len(cuts.order), 0)
        self.cuts = cuts
        self.by_place = Groups(cuts.marks, places)
        self.sort_by_cut()
        self.holds_visitor = filled(len(cuts.cut_of), False)
        self.counted_at = filled(cuts.count, -1)
        for place in range(len(cuts.order)):
            bases[place] = potentials[cuts.order[place]]
        self.sums = Sums(cuts.meter, bases)
        for cut in range(cuts.count):
            self.count(cut, cuts.prices[cut])

    cdef sort_by_cut(self):
        cdef Cuts cuts = self.cuts
        cdef whole[::1] free = filled(cuts.count, 0)
        cdef whole cut, k, mark
        for cut in range(cuts.count):
            free[cut] = cuts.first_mark[cuts.first_part[cut]]
        self.by_cut = filled(len(cuts.marks), 0)
        for k in range(len(cuts.marks)):
            mark = self.by_place.members[k]
            cut = cuts.cut_of[cuts.part_of[mark]]
            self.by_cut[free[cut]] = mark
            free[cut] = free[cut] + 1

    cdef nothing visit(self, whole place) except -1:
        """To be called with 0, 1, 2 and so on."""
        cdef Cuts cuts = self.cuts
        cdef whole k, part, cut
        cdef list affected = []
        for k in range(self.by_place.first[place], self.by_place.first[place + 1]):
            part = cuts.part_of[self.by_place.members[k]]
            cut = cuts.cut_of[part]
            if self.counted_at[cut] != place:
                self.counted_at[cut] = place
                self.count(cut, negative(cuts.prices[cut]))  # This takes the old count back.
                affected.append(cut)
            self.holds_visitor[part] = not self.holds_visitor[part]
        for cut in affected:
            self.count(cut, cuts.prices[cut])
        self.sums.settle()

    cdef nothing count(self, whole cut, whole price) except -1:
        """Another point walks along the order, and is paired with the visitor at each mark."""
        cdef Cuts cuts = self.cuts
        if cuts.is_nested(cut):
            return 0
        cdef bint is_parity = cuts.kinds[cut] == PARITY
        cdef whole handle = cuts.first_part[cut] if is_parity else -1
        cdef whole begin = cuts.first_mark[cuts.first_part[cut]]
        cdef whole end = cuts.first_mark[cuts.first_part[cut + 1]]
        cdef whole k, mark, part, coefficient
        cuts.meter.scan(2 * (end - begin))
        if cuts.kinds[cut] == TIGHT:
            price = negative(price)

        # The walker starts outside all parts, so the pair is odd just if it leaves the handle.
        cdef whole holding = 0  # The sets that hold both.
        cdef whole leaves_handle = 1 if is_parity and self.holds_visitor[handle] else 0
        cdef whole before = leaves_handle
        self.sums.add(0, price * before)

        for k in range(begin, end):
            mark = self.by_cut[k]
            part = cuts.part_of[mark]
            if part == handle:
                leaves_handle = 1 - leaves_handle
            elif not self.holds_visitor[part]:
                continue
            elif mark % 2 == 0:
                holding += 1
            else:
                holding -= 1
            coefficient = negative(holding)
            if is_parity:
                coefficient += (holding + leaves_handle) % 2
            if coefficient != before:
                self.sums.add(cuts.marks[mark], price * (coefficient - before))
            before = coefficient
