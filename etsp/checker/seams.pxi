# Joining the paths of two pieces.
#
# A piece's *state* has two bytes for each point of its node's boundary. First come the degrees, and
# then the *mates*. The mate of a point of degree 1 is the index in the boundary of the other end of
# its path. Any other point has 0 there.

cdef enum:
    THIRD_EDGE = -2  # In place of a number of cycles.

cdef bytes STATE_OF_AN_EDGE = bytes([1, 1]) + bytes([1, 0])
cdef bytes STATE_OF_NO_EDGE = bytes([0, 0]) + bytes([0, 0])


@cython.final
cdef class Side:
    """The boundary of one child. A point is known by its index there."""

    cdef whole width
    cdef whole[::1] slot_of
    cdef whole[::1] is_shared  # With the other child.
    cdef whole[::1] inner  # Those that leave the boundary here, in the same order on both sides.
    cdef bytearray degrees

    def __init__(self):
        self.slot_of = filled(WIDEST, 0)
        self.is_shared = filled(WIDEST, False)
        self.inner = filled(WIDEST, 0)

    cdef lay_out(self, list points, list others, list inner, dict slots):
        cdef whole k
        cdef set shared = set(others)
        cdef dict index_of = {point: index for index, point in enumerate(points)}
        self.width = len(points)
        for k in range(self.width):
            self.slot_of[k] = slots[points[k]]
            self.is_shared[k] = points[k] in shared
        for k in range(len(inner)):
            self.inner[k] = index_of[inner[k]]
        self.degrees = bytearray(len(inner))

    cdef inline whole slot_of_mate(self, bytes state, whole k):
        cdef whole mate = state[self.width + k]
        return self.slot_of[mate]

    cdef bytes inner_degrees(self, bytes state):
        cdef whole k, degree
        for k in range(len(self.degrees)):
            degree = state[self.inner[k]]
            self.degrees[k] = degree
        return bytes(self.degrees)

    cdef bytes lacking_degrees(self, bytes state):
        """What the other side must have, since each inner point needs two edges."""
        cdef whole k, degree
        for k in range(len(self.degrees)):
            degree = state[self.inner[k]]
            self.degrees[k] = 2 - degree
        return bytes(self.degrees)


@cython.final
cdef class Seam:
    """Each point of the children's boundaries has a *slot*. The node's own boundary comes first, in
    its order, and then its inner points."""

    cdef Side left, right
    cdef whole width, slots
    cdef whole[::1] left_degree, left_mate  # For each slot, in the left piece alone,
    cdef whole[::1] degree, mate  # and after a join.
    cdef bytearray packed

    def __init__(self):
        self.left = Side()
        self.right = Side()
        self.left_degree = filled(2 * WIDEST, 0)
        self.left_mate = filled(2 * WIDEST, 0)
        self.degree = filled(2 * WIDEST, 0)
        self.mate = filled(2 * WIDEST, 0)

    cdef lay_out(self, Hierarchy hierarchy, whole node):
        cdef list boundary = hierarchy.boundary[node], inner = hierarchy.inner[node]
        cdef list left = hierarchy.boundary[hierarchy.left[node]]
        cdef list right = hierarchy.boundary[hierarchy.right[node]]
        cdef dict slots = {point: slot for slot, point in enumerate(boundary + inner)}
        self.width = len(boundary)
        self.slots = len(slots)
        hierarchy.meter.spend(OBJECT_WORK + self.slots)
        self.packed = bytearray(2 * self.width)
        self.left.lay_out(left, right, inner, slots)
        self.right.lay_out(right, left, inner, slots)

    cdef nothing take_left(self, bytes state) except -1:
        cdef whole slot, k
        for slot in range(self.slots):
            self.left_degree[slot] = 0
        for k in range(self.left.width):
            slot = self.left.slot_of[k]
            self.left_degree[slot] = state[k]
            self.left_mate[slot] = self.left.slot_of_mate(state, k)

    cdef whole join_with(self, bytes right_state):
        """Returns how many cycles close, or THIRD_EDGE if a point would get one."""
        cdef whole slot, k, degree, p, q, cycles = 0
        for slot in range(self.slots):
            self.degree[slot] = self.left_degree[slot]
            self.mate[slot] = self.left_mate[slot]
        for k in range(self.right.width):
            degree = right_state[k]
            p = self.right.slot_of[k]
            if self.left_degree[p] + degree > 2:
                return THIRD_EDGE
            if degree == 2:
                self.degree[p] = 2
            elif degree == 1:
                q = self.right.slot_of_mate(right_state, k)
                if p < q and self.add_path(p, q):  # Each is added once, from its lower end.
                    cycles += 1
        return cycles

    cdef inline bint add_path(self, whole p, whole q):
        """Returns whether it closes a cycle. Where it meets another path, it goes on along that."""
        cdef whole one_end = self.mate[p] if self.degree[p] == 1 else p
        cdef whole other_end = self.mate[q] if self.degree[q] == 1 else q
        self.degree[p] = self.degree[p] + 1
        self.degree[q] = self.degree[q] + 1
        if one_end == q:
            return True
        self.mate[one_end] = other_end
        self.mate[other_end] = one_end
        return False

    cdef bytes state(self):
        """Of the last join. The inner points are full, so its paths end on the node's boundary."""
        cdef whole slot
        for slot in range(self.width):
            self.packed[slot] = self.degree[slot]
            self.packed[self.width + slot] = self.mate[slot] if self.degree[slot] == 1 else 0
        return bytes(self.packed)
