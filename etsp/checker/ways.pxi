# Shortest ways on a network of roads, by Dijkstra's method. The network is the caller's problem and
# no part of the certificate, so the size of the file does not limit this work.

cdef whole UNREACHED = -1


@cython.final
cdef class Network:
    """The roads from node v are those from start[v] up to start[v + 1]. None is shorter than 0.

    A distance is held as a `whole` or as a double, as the lengths are. The other of the two is 0,
    so one comparison serves both.
    """

    cdef const whole[::1] start, heads, whole_lengths
    cdef const double[::1] float_lengths
    cdef whole[::1] whole_distances
    cdef double[::1] float_distances
    cdef whole[::1] queue  # The reached nodes whose distance is not final, as a binary heap.
    cdef whole[::1] place  # Of each node in the queue, or UNREACHED.
    cdef whole waiting
    cdef bint are_whole
    cdef Meter meter

    def __init__(self, start, heads, lengths, bint are_whole, Meter meter):
        self.start = start
        self.heads = heads
        self.are_whole = are_whole
        self.whole_lengths = lengths if are_whole else filled(len(lengths), 0)
        self.float_lengths = array("d", [0]) * len(lengths) if are_whole else lengths
        self.meter = meter

    def distances(self, whole source, targets):
        cdef whole nodes = len(self.start) - 1
        cdef whole node, road
        self.whole_distances = filled(nodes, 0)
        self.float_distances = array("d", [0]) * nodes
        self.queue = filled(nodes, 0)
        self.place = filled(nodes, UNREACHED)
        self.waiting = 0
        self.offer(source, 0, 0.0)
        while self.waiting > 0:
            node = self.take_nearest()
            for road in range(self.start[node], self.start[node + 1]):
                self.offer(
                    self.heads[road],
                    self.whole_distances[node] + self.whole_lengths[road],
                    self.float_distances[node] + self.float_lengths[road],
                )
        self.meter.review()
        found = []
        for node in targets:
            require(self.place[node] != UNREACHED, "a stop is cut off")
            if self.are_whole:
                found.append(self.whole_distances[node])
            else:
                found.append(self.float_distances[node])
        return found

    cdef inline nothing offer(self, whole node, whole in_whole, double in_floats) except -1:
        """A way to the node. None is shorter than a final distance, so such a node stays out."""
        if self.place[node] == UNREACHED:
            self.place[node] = self.waiting
            self.waiting += 1
        elif in_whole >= self.whole_distances[node] and in_floats >= self.float_distances[node]:
            return 0
        self.whole_distances[node] = in_whole
        self.float_distances[node] = in_floats
        cdef whole at = self.place[node]
        while at > 0 and self.is_nearer(node, self.queue[(at - 1) // 2]):
            self.put(self.queue[(at - 1) // 2], at)
            at = (at - 1) // 2
        self.put(node, at)

    cdef inline whole take_nearest(self) except -1:
        cdef whole nearest = self.queue[0]
        self.waiting -= 1
        cdef whole last = self.queue[self.waiting]
        cdef whole at = 0
        cdef whole child = 1
        while child < self.waiting:
            if self.is_nearer(self.queue[child + 1], self.queue[child]):
                child += 1
            if not self.is_nearer(self.queue[child], last):
                break
            self.put(self.queue[child], at)
            at = child
            child = 2 * at + 1
        self.put(last, at)
        return nearest

    cdef inline bint is_nearer(self, whole node, whole other):
        if self.are_whole:
            return self.whole_distances[node] < self.whole_distances[other]
        return self.float_distances[node] < self.float_distances[other]

    cdef inline nothing put(self, whole node, whole at) except -1:
        self.queue[at] = node
        self.place[node] = at
