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
    cdef list inputs, parents  # For each: the edges that it depends on, and the cuts that count it.
    cdef list counted  # For each edge unused and used: the counters that it adds 1 to.
    cdef whole[::1] top, price, count, member, odd, touched, is_touched
    cdef int[::1] packing
    cdef whole touches, paid

    def __init__(self, Subproblem known):
        cdef Duals duals = known.duals
        cdef whole cut, edge, counter, own = 0, most = duals.first_mark.shape[0]
        self.inputs, self.parents, counter_of = [], [], {}
        known.costs.meter.spend(0, 500 * (known.ends.shape[0] + known.costs.size))
        self.counted = [[] for _ in range(2 * known.ends.shape[0])]
        self.member, self.odd = filled(known.costs.size, -1), filled(known.ends.shape[0], 0)
        self.top, self.price, self.count = filled(most, 2), filled(most, 0), filled(most, 0)
        self.touched, self.is_touched = filled(most, 0), filled(most, False)
        self.packing = np.empty(2 * most, np.intc)
        for cut in np.flatnonzero(duals.cuts.kinds <= TIGHT):
            # No tour of this branch has a surplus in a tight set.
            price = HUGE if duals.kind[cut] == TIGHT else min(duals.prices[cut], HUGE)
            parts = range(duals.first_part[cut], duals.first_part[cut + 1])
            parity = duals.kind[cut] == PARITY
            self.odd[:] = 0
            leaving = [self.walk(known, duals, part, parity and part == parts[0]) for part in parts]
            if parity:
                own = self.new(np.flatnonzero(self.odd).tolist())
                self.top[own], self.price[own] = 1, 2 * price
            for part, edges in list(zip(parts, leaving))[parity:]:
                pair = duals.cuts.members(part) if parity and duals.cuts.sizes[part] == 2 else None
                if pair and (edge := known.find(pair[0], pair[1])) >= 0:
                    self.counted[2 * edge].append(own)  # Its surplus is 1 just if that is unused.
                    self.inputs[own].add(edge)
                    continue
                counter = counter_of[edges] if edges in counter_of else self.new(edges)
                counter_of[edges] = counter
                if parity:
                    self.parents[counter].append(own)
                    self.inputs[own] |= edges
                else:
                    self.price[counter] = min(self.price[counter] + price, HUGE)

    cdef frozenset walk(self, Subproblem known, Duals duals, whole part, bint handle):
        """The edges that leave a part. In `odd` it flips them, or for a set those inside."""
        cdef whole stage, mark, place, p, k
        cdef list leaving = []
        for stage in range(2):
            for mark in range(duals.first_mark[part], duals.first_mark[part + 1], 2):
                for place in range(duals.marks[mark], duals.marks[mark + 1]):
                    p = duals.order[place]
                    self.member[p] = part
                    known.costs.meter.spend(1 + (known.first_arc[p + 1] - known.first_arc[p]) // 8)
                    for k in range(known.first_arc[p], known.first_arc[p + 1] * stage):
                        if leaves := self.member[known.heads[k]] != part:
                            leaving.append(known.arcs[k])
                        inside = not leaves and p < known.heads[k]
                        self.odd[known.arcs[k]] ^= leaves if handle else inside
        known.costs.meter.spend(100 + known.ends.shape[0] // 64, 500 + 200 * len(leaving))
        return frozenset(leaving)

    cdef whole new(self, edges):
        for edge in edges:
            self.counted[2 * edge + 1].append(len(self.inputs))
        self.inputs.append(set(edges))
        self.parents.append([])
        return len(self.inputs) - 1

    cdef inline int add(self, whole counter) except -1:
        self.touched[self.touches] = counter
        self.touches, self.is_touched[counter] = self.touches + 1 - self.is_touched[counter], True
        self.count[counter] += 1
        if self.count[counter] > self.top[counter]:
            self.count[counter] -= 2
            self.paid = min(self.paid + self.price[counter], HUGE)
            for parent in <list>self.parents[counter]:
                self.add(parent)

    cdef bytes take(self, bytes counts, list ending):
        """Adds `counts`, which has each counter as often as it counts. Returns all in that form and
        clears them; or None, if one that ends here is not at its top."""
        cdef whole counter, k, length = 0
        cdef bint possible = True
        for k in range(len(counts) // <whole>sizeof(int)):
            self.add(unpacked(counts)[k])
        for counter in ending:
            possible, self.count[counter] = possible and self.count[counter] == self.top[counter], 0
        for k in range(self.touches):
            self.packing[length] = self.packing[length + 1] = counter = self.touched[k]
            length += self.count[counter]
            self.count[counter] = self.is_touched[counter] = self.touches = 0
        return (<char *>&self.packing[0])[: length * sizeof(int)] if possible else None
