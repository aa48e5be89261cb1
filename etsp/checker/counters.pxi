# What a part of a tour already owes to the cuts.
#
# A set counts the edges that leave it, which in a tour are 2 and twice its surplus. A parity cut
# counts its odd edges and its sets' surpluses, which in a tour add up to an odd number. So when a
# count passes its *top* of 2 or 1, it falls by 2 and pays, and in the end it is at its top. Other
# cuts have no counters, which only lowers the slack.

cdef inline const int *unpacked(bytes numbers) noexcept:
    return <const int *><const char *>numbers


@cython.final
cdef class Counters:
    cdef Subproblem known
    cdef list inputs  # For each counter, the edges that it depends on.
    cdef list parents  # For each counter, the parity cuts that count its surplus.
    cdef list counted  # For each edge unused and used, the counters that it adds 1 to.
    cdef whole[::1] top, price, count, member, odd, touched, is_touched
    cdef int[::1] packing
    cdef whole touches, paid

    def __init__(self, Subproblem known):
        cdef Duals duals = known.duals
        cdef whole cut, part, edge, counter, own = 0
        self.known, self.inputs, self.parents = known, [], []
        self.counted = [[] for _ in range(2 * known.ends.shape[0])]
        self.member, self.odd = filled(known.costs.size, -1), filled(known.ends.shape[0], 0)
        most = duals.first_mark.shape[0]
        self.top, self.price, self.count = filled(most, 2), filled(most, 0), filled(most, 0)
        self.touched, self.is_touched = filled(most, 0), filled(most, False)
        self.packing, counter_of = np.empty(2 * most, np.intc), {}
        for cut in range(duals.kind.shape[0]):
            price, parity = min(duals.prices[cut], known.budget + 1), duals.kind[cut] == PARITY
            parts = range(duals.first_part[cut], duals.first_part[cut + 1] * (duals.kind[cut] <= TIGHT))
            self.odd[:] = 0
            leaving = [self.walk(duals, part, parity and part == parts[0]) for part in parts]
            if parity:
                own = self.new([edge for edge in range(self.odd.shape[0]) if self.odd[edge]])
                self.top[own], self.price[own] = 1, 2 * price
            for part, edges in list(zip(parts, leaving))[parity:]:
                if parity and duals.cuts.sizes[part] == 2:
                    p, q = duals.cuts.members(part)
                    edge = known.find(p, q)
                    if edge >= 0:  # The surplus of two points is 1 just if their edge is unused.
                        self.counted[2 * edge].append(own)
                        self.inputs[own].add(edge)
                        continue
                if (edges := frozenset(edges)) not in counter_of:
                    counter_of[edges] = self.new(edges)
                counter = counter_of[edges]
                if parity:
                    self.parents[counter].append(own)
                    self.inputs[own] |= edges
                else:  # No tour of this branch has a surplus in a tight set.
                    owed = known.budget + 1 if duals.kind[cut] == TIGHT else price
                    self.price[counter] = min(self.price[counter] + owed, HUGE)

    cdef list walk(self, Duals duals, whole part, bint handle):
        """The edges that leave a part. It flips in `odd` those of a handle, or those inside a set."""
        cdef Subproblem known = self.known
        cdef whole stage, mark, place, p, q, k
        cdef list leaving = []
        for stage in range(2):
            for mark in range(duals.first_mark[part], duals.first_mark[part + 1], 2):
                for place in range(duals.marks[mark], duals.marks[mark + 1]):
                    p = duals.order[place]
                    self.member[p] = part
                    for k in range(known.first_arc[p], known.first_arc[p + 1] * stage):
                        q = known.head(known.arcs[k])
                        if self.member[q] != part:
                            leaving.append(known.arcs[k] >> 1)
                        if self.member[q] != part if handle else self.member[q] == part and p < q:
                            self.odd[known.arcs[k] >> 1] ^= 1
        return leaving

    cdef whole new(self, edges):
        for edge in edges:
            self.counted[2 * edge + 1].append(len(self.inputs))
        self.inputs.append(set(edges))
        self.parents.append([])
        return len(self.inputs) - 1

    cdef inline void add(self, whole counter):
        if not self.is_touched[counter]:
            self.is_touched[counter], self.touched[self.touches] = True, counter
            self.touches += 1
        self.count[counter] += 1
        if self.count[counter] > self.top[counter]:
            self.count[counter] -= 2
            self.paid = min(self.paid + self.price[counter], HUGE)
            for parent in <list>self.parents[counter]:
                self.add(parent)

    cdef void add_all(self, bytes counts):
        cdef whole k
        for k in range(len(counts) // <whole>sizeof(int)):
            self.add(unpacked(counts)[k])

    cdef bytes take(self, list ending):
        """Each counter as often as it counts, or None if one of those that end is not at its top.
        It leaves all at 0."""
        cdef whole counter, k, length = 0
        cdef bint possible = True
        for counter in ending:
            possible &= self.count[counter] == self.top[counter]
            self.count[counter] = 0
        for k in range(self.touches):
            counter = self.touched[k]
            self.packing[length] = self.packing[length + 1] = counter
            length += self.count[counter]
            self.count[counter] = self.is_touched[counter] = 0
        self.touches = self.paid = 0
        return (<char *>&self.packing[0])[: length * sizeof(int)] if possible else None
