# A *case* of an elimination: some points, in the cyclic order in which the tour visits them.
#
# Each is either *linked* to the next by an edge, or followed by a *gap*, in which the tour may
# visit other points, or none.

cdef enum:
    MOST_HINTED_POINTS = 24  # In a case that has a hint.
    MOST_CASE_POINTS = 27  # The hint can add its own point and two neighbours.
    NOWHERE = -1


@cython.final
cdef class Case:
    """Cases are tried depth first. So each has storage for just one that follows from it, and
    making another overwrites that."""

    cdef whole count
    cdef whole[::1] points, linked
    cdef whole slack  # Of its edges, and of those that its complete points leave out.
    cdef Case storage

    def __init__(self):
        self.points = filled(MOST_CASE_POINTS, 0)
        self.linked = filled(MOST_CASE_POINTS, False)

    cdef Case of_one_point(self, whole point):
        self.count = 1
        self.points[0] = point
        self.linked[0] = False
        self.slack = 0
        return self

    cdef Case ending_at(self, whole last):
        """The same case, turned so that the point at this place comes last."""
        if self.storage is None:
            self.storage = Case()
        cdef Case turned = self.storage
        cdef whole place = last, k
        for k in range(self.count):
            place = self.after(place)
            turned.points[k] = self.points[place]
            turned.linked[k] = self.linked[place]
        turned.count = self.count
        turned.slack = self.slack
        return turned

    cdef Case with_point(self, whole gap, whole point):
        """In the gap after that place. The new point comes last, with a gap on each side."""
        cdef Case longer = self.ending_at(gap)
        longer.points[self.count] = point
        longer.linked[self.count] = False
        longer.count += 1
        return longer

    cdef Case with_link(self, whole gap):
        """Across the gap after that place. The new edge leads from the last point to the first."""
        cdef Case closer = self.ending_at(gap)
        closer.linked[self.count - 1] = True
        return closer

    cdef inline whole after(self, whole place):
        return place + 1 if place + 1 < self.count else 0

    cdef inline whole before(self, whole place):
        return place - 1 if place > 0 else self.count - 1

    cdef inline whole place_of(self, whole point):
        cdef whole place
        for place in range(self.count):
            if self.points[place] == point:
                return place
        return NOWHERE

    cdef inline bint is_complete(self, whole place):
        """Whether there is a point at that place, and it has both of its edges."""
        return place != NOWHERE and self.linked[place] and self.linked[self.before(place)]

    cdef inline bint is_a_cycle(self):
        cdef whole place
        for place in range(self.count):
            if not self.linked[place]:
                return False
        return True
