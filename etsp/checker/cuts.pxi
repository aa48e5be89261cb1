# The cuts of a `D` or `N` record: inequalities that the best tour satisfies. Each is checked from
# its parts.
#
# A tour has at most |S| - 1 edges inside a set S of some but not all points. The shortfall is the
# set's *surplus*. A cut bounds the sum of its sets' surpluses, with a parity cut's odd edges.
# forms.pxi has the inequality of a nested cut.

cdef enum:
    SUBTOUR = 0
    PARITY = 1
    TIGHT = 2
    LOOSE = 3
    STAR = 4
    NESTED = 5
    KIND_CODES = 256  # A star has so many more for each handle, and a nested cut for each child.
    DEEPEST = 100  # Generations of children. A tally calls itself for each.

    BITS_PER_UNIT = 512  # Of work on a set of bits.


def kinds_of_version_1(const whole[::1] kinds):
    """As version 2 has them. A star had 1 more for each of its handles."""
    cdef whole[::1] new = copy_of(kinds)
    cdef whole cut
    for cut in range(len(kinds)):
        if kinds[cut] > STAR:
            new[cut] = STAR + KIND_CODES * (kinds[cut] - STAR)
    return memoryview(new).toreadonly()


@cython.final
cdef class Cuts:
    """Cut c has the parts from `first_part[c]` on, and part k the marks from `first_mark[k]` on.

    A part's marks are places in the `order`. They ascend, and in turn begin and end its spans. So
    a mark with an even index begins one.
    """

    cdef Meter meter
    cdef whole count
    cdef const whole[::1] order, kinds, prices
    cdef whole[::1] first_part, first_mark, marks
    cdef whole[::1] part_of  # For each mark.
    cdef whole[::1] cut_of, size_of  # For each part.
    cdef const whole[::1] children  # Those of cut c are from `first_child[c]` on.
    cdef whole[::1] first_child, is_child
    cdef readonly object constant  # Each price times its cut's right side, but for nested cuts.

    def __init__(self, Meter meter, whole points, arrays, frozenset decisions):
        cdef whole cut
        meter.hold(RECORD_BYTES * sum([len(numbers) for numbers in arrays]))
        self.meter = meter
        self.order, self.kinds, self.prices, parts, spans, steps, self.children = arrays
        self.count = len(parts)
        require(is_permutation(self.order, points), "the order of the cuts is malformed")
        require(len(self.kinds) == self.count, "the cuts are malformed")
        require(len(self.prices) == self.count, "the cuts are malformed")
        self.share_out_parts(parts, len(spans))
        self.share_out_steps(spans, steps)
        self.share_out_children()
        self.constant = 0
        for cut in range(self.count):
            price = self.prices[cut]
            require(price >= 0, "a cut has a negative price")
            self.constant += price * self.right_side(cut, decisions)

    cdef share_out_parts(self, const whole[::1] parts, whole all_parts):
        cdef whole cut, part
        self.first_part = filled(self.count + 1, 0)
        for cut in range(self.count):
            require(parts[cut] >= 1, "the cuts are malformed")
            self.first_part[cut + 1] = self.first_part[cut] + parts[cut]
        require(self.first_part[self.count] == all_parts, "the cuts are malformed")
        self.cut_of = filled(all_parts, 0)
        for cut in range(self.count):
            for part in range(self.first_part[cut], self.first_part[cut + 1]):
                self.cut_of[part] = cut

    cdef share_out_steps(self, const whole[::1] spans, const whole[::1] steps):
        cdef whole part, mark, place
        self.first_mark = filled(len(spans) + 1, 0)
        for part in range(len(spans)):
            require(spans[part] >= 0, "the cuts are malformed")
            self.first_mark[part + 1] = self.first_mark[part] + 2 * spans[part]
        require(self.first_mark[len(spans)] == len(steps), "the cuts are malformed")
        self.marks = filled(len(steps), 0)
        self.part_of = filled(len(steps), 0)
        self.size_of = filled(len(spans), 0)
        for part in range(len(spans)):
            place = 0
            for mark in range(self.first_mark[part], self.first_mark[part + 1]):
                place += steps[mark]
                require(steps[mark] >= 0 and place <= len(self.order), "the cuts are malformed")
                self.marks[mark] = place
                self.part_of[mark] = part
                if mark % 2 == 1:
                    self.size_of[part] = self.size_of[part] + steps[mark]

    cdef share_out_children(self):
        cdef whole[::1] depth = filled(self.count, 0)
        cdef whole cut, k, child
        self.first_child = filled(self.count + 1, 0)
        self.is_child = filled(self.count, False)
        for cut in range(self.count):
            self.first_child[cut + 1] = self.first_child[cut]
            if self.is_nested(cut):
                self.first_child[cut + 1] = self.first_child[cut] + self.kinds[cut] // KIND_CODES
            require(self.first_child[cut + 1] <= len(self.children), "the cuts are malformed")
            for k in range(self.first_child[cut], self.first_child[cut + 1]):
                child = self.children[k]
                require(0 <= child < cut, "a child is not an earlier cut")
                require(self.has_handle(child), "a child is neither a parity nor a nested cut")
                self.is_child[child] = True
                depth[cut] = max(depth[cut], depth[child] + 1)
            require(depth[cut] <= DEEPEST, "a cut is nested too deeply")
        require(self.first_child[self.count] == len(self.children), "the cuts are malformed")

    cdef inline bint is_nested(self, whole cut):
        return self.kinds[cut] > KIND_CODES and self.kinds[cut] % KIND_CODES == NESTED

    cdef inline bint has_handle(self, whole cut):
        return self.kinds[cut] == PARITY or self.is_nested(cut)

    cdef inline whole first_set(self, whole cut):
        """All parts of a cut are sets, but for any handle, which is the first."""
        if self.has_handle(cut):
            return self.first_part[cut] + 1
        return self.first_part[cut]

    cdef whole right_side(self, whole cut, frozenset decisions):
        """With each surplus written as |S| - 1 - (edges inside S), and the edges on the left."""
        cdef whole kind = self.kinds[cut]
        cdef whole begin = self.first_set(cut), end = self.first_part[cut + 1]
        cdef whole most_inside = 0, part
        self.meter.spend(OBJECT_WORK + end - begin)
        for part in range(begin, end):
            require(0 < self.size_of[part] < len(self.order), "a set has all points or none")
            most_inside += self.size_of[part] - 1
        if self.is_nested(cut):
            return 0
        if kind == SUBTOUR:
            return negative(most_inside)
        if kind == PARITY:
            # An edge is *odd* if the sets that hold it, and 1 if it leaves the handle, add up to an
            # odd number. A tour leaves the handle an even number of times. So its odd edges and the
            # surpluses add up to `most_inside`, modulo 2. If that is odd, they are at least 1.
            require(most_inside % 2 == 1, "a parity cut is even")
            return 1 - most_inside
        if kind == TIGHT or kind == LOOSE:
            taken = end - begin == 1 and (kind, frozenset(self.members(begin))) in decisions
            require(taken, "a cut is a decision that this branch has not taken")
            return most_inside if kind == TIGHT else 1 - most_inside
        require(kind >= 0 and kind % KIND_CODES == STAR, "a cut is of an unknown kind")
        cdef whole handles = kind // KIND_CODES
        require(handles < end - begin, "a star has no tooth")
        return self.need_of_star(begin, end, handles) - most_inside

    cdef whole need_of_star(self, whole begin, whole end, whole handles):
        cdef whole sets = end - begin, part
        cdef whole first_mark = self.first_mark[begin], end_mark = self.first_mark[end]
        self.meter.spend(OBJECT_WORK * (end_mark - first_mark))
        places = sorted(set(self.marks[first_mark:end_mark]))
        ranks = {place: rank for rank, place in enumerate(places)}
        cdef whole set_work = 1 + len(places) // BITS_PER_UNIT
        cdef whole held = self.meter.held
        self.meter.spend(sets * sets * set_work)  # Each tooth meets each handle.
        self.meter.hold(sets * set_work * OBJECT_BYTES)
        self.meter.spend((end_mark - first_mark) * set_work)
        bits = [self.as_bits(part, ranks) for part in range(begin, end)]
        self.meter.held = held
        return need_of_star(bits[:handles], bits[handles:])

    cdef as_bits(self, whole part, dict ranks):
        """The points between two neighbouring marks of a cut are in the same parts, so one bit
        stands for them all. `ranks` numbers those marks."""
        cdef whole span
        bits = 0
        for span in range(self.first_mark[part] // 2, self.first_mark[part + 1] // 2):
            begin = ranks[self.marks[2 * span]]
            end = ranks[self.marks[2 * span + 1]]
            bits |= (1 << end) - (1 << begin)
        return bits

    cdef whole[::1] members(self, whole part):
        cdef whole[::1] points = filled(self.size_of[part], 0)
        cdef whole span, place, count = 0
        self.meter.spend(self.size_of[part] + self.first_mark[part + 1] - self.first_mark[part])
        for span in range(self.first_mark[part] // 2, self.first_mark[part + 1] // 2):
            for place in range(self.marks[2 * span], self.marks[2 * span + 1]):
                points[count] = self.order[place]
                count += 1
        return points
