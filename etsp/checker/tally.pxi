# Counting, with the counters that counters.pxi describes.

@cython.final
cdef class Tally:
    """The counts of one piece, while it is made.

    A piece keeps them as a list, which has each counter as often as it has counted.
    """

    cdef Meter meter
    cdef const whole[::1] top, price
    cdef list counts_in

    cdef whole slack
    cdef whole[::1] count
    cdef Touched touched  # The counters that have counted.

    def __init__(self, Counters counters):
        cdef whole number = len(counters.depends_on)
        self.meter = counters.known.meter
        self.top = counters.top
        self.price = counters.price
        self.counts_in = counters.counts_in
        self.count = filled(number, 0)
        self.touched = Touched(number)

    cdef nothing start(self, whole slack) except -1:
        cdef Stack listed = self.touched.listed
        cdef whole k
        for k in range(listed.count):
            self.count[listed.numbers[k]] = 0
        self.touched.clear()
        self.slack = slack

    cdef inline nothing add(self, whole counter) except -1:
        self.touched.touch(counter)
        cdef whole count = self.count[counter] + 1
        self.count[counter] = count
        if count > self.top[counter]:
            self.fall(counter)

    cdef nothing add_each(self, list counters) except -1:
        for counter in counters:
            self.add(counter)

    cdef nothing add_kept(self, Stack kept, whole begin, whole end) except -1:
        cdef whole k
        for k in range(begin, end):
            self.add(kept.numbers[k])

    cdef nothing fall(self, whole counter) except -1:
        self.count[counter] = self.count[counter] - 2
        self.slack = min(self.slack + self.price[counter], HUGE)
        cdef list parity_cuts = self.counts_in[counter]
        self.meter.spend((len(parity_cuts) + LOOKS_PER_UNIT - 1) // LOOKS_PER_UNIT)
        self.add_each(parity_cuts)

    cdef bint settle(self, list ending):
        """These counters have all their edges now. Returns whether they are at their tops."""
        cdef whole counter
        for counter in ending:
            if self.count[counter] != self.top[counter]:
                return False
            self.count[counter] = 0
        return True

    cdef nothing keep_on(self, Stack kept) except -1:
        cdef whole k, counter, _
        for k in range(self.touched.listed.count):
            counter = self.touched.listed.numbers[k]
            for _ in range(self.count[counter]):
                kept.push(counter)
