# Running sums of numbers that change, and the greatest of them in any run of places.
#
# Each place has a *change* and a fixed *base*. Its *sum* is that of all changes up to and with its
# own. The runs are numbered as in boxes.pxi, down to *buckets* of a few places.

cdef enum:
    BUCKET = 8  # Places. So few are quicker to read than to split.


@cython.final
cdef class Sums:
    cdef Meter meter
    cdef whole buckets  # A power of two. Bucket b is the run `buckets` + b.
    cdef whole[::1] change, base
    cdef whole[::1] total  # For each run: of its changes.
    cdef whole[::1] peak  # The most, over its places, of the base and the run's changes so far.
    cdef whole[::1] pending  # For each place: what is still to be added to its change.
    cdef Touched pending_places, stale_buckets

    def __init__(self, Meter meter, const whole[::1] bases):
        """At least one place follows the given ones. Those repeat the last base."""
        cdef whole place, bucket, run
        self.meter = meter
        self.buckets = power_of_two(len(bases) // BUCKET + 1)
        self.change = filled(BUCKET * self.buckets, 0)
        self.pending = filled(BUCKET * self.buckets, 0)
        self.base = filled(BUCKET * self.buckets, 0)
        for place in range(len(self.base)):
            self.base[place] = bases[min(place, len(bases) - 1)]
        self.total = filled(2 * self.buckets, 0)
        self.peak = filled(2 * self.buckets, 0)
        self.pending_places = Touched(len(self.change))
        self.stale_buckets = Touched(self.buckets)
        for bucket in range(self.buckets):
            self.read_bucket(bucket)
        for run in reversed(range(WHOLE_ROW, self.buckets)):
            self.merge_halves(run)

    cdef inline nothing add(self, whole place, whole amount) except -1:
        """It counts from the next `settle` on. Most amounts cancel before that."""
        self.pending[place] = self.pending[place] + amount
        self.pending_places.touch(place)

    cdef nothing settle(self) except -1:
        cdef whole k, place, run
        for k in range(self.pending_places.listed.count):
            place = self.pending_places.listed.numbers[k]
            if self.pending[place] != 0:
                self.change[place] = self.change[place] + self.pending[place]
                self.pending[place] = 0
                self.stale_buckets.touch(place // BUCKET)
        for k in range(self.stale_buckets.listed.count):
            self.read_bucket(self.stale_buckets.listed.numbers[k])
        for k in range(self.stale_buckets.listed.count):
            run = self.buckets + self.stale_buckets.listed.numbers[k]
            while run > WHOLE_ROW:
                run = run // 2
                self.merge_halves(run)
            self.meter.spend(BUCKET)
        self.pending_places.clear()
        self.stale_buckets.clear()

    cdef nothing read_bucket(self, whole bucket) except -1:
        cdef whole place, total = 0, peak = SMALLEST
        for place in range(BUCKET * bucket, BUCKET * (bucket + 1)):
            total += self.change[place]
            peak = max(peak, total + self.base[place])
        self.total[self.buckets + bucket] = total
        self.peak[self.buckets + bucket] = peak

    cdef inline nothing merge_halves(self, whole run) except -1:
        cdef whole first = 2 * run, second = 2 * run + 1
        self.total[run] = self.total[first] + self.total[second]
        self.peak[run] = max(self.peak[first], self.total[first] + self.peak[second])

    cdef whole at(self, whole place):
        """Its sum."""
        cdef whole bucket = place // BUCKET, earlier, total = 0
        cdef whole run = self.buckets + bucket
        for earlier in range(BUCKET * bucket, place + 1):
            total += self.change[earlier]
        while run > WHOLE_ROW:
            if run % 2 == 1:
                total += self.total[run - 1]
            run = run // 2
        return total
