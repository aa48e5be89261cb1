# A list of edges, and the edges at each point.

cdef enum:
    NO_EDGE = -1


@cython.final
cdef class Graph:
    """Edge e joins `ends[2 e]` and `ends[2 e + 1]`. It is an *arc* at each of them.

    The arcs at point p are those from `first_arc[p]` up to `first_arc[p + 1]`.
    """

    cdef whole edges
    cdef const whole[::1] ends
    cdef whole[::1] first_arc
    cdef whole[::1] edge_of, head_of  # For each arc: its edge, and the point that it leads to.

    def __init__(self, const whole[::1] ends, whole points):
        cdef Groups by_point = Groups(ends, points)
        cdef whole arc, end
        self.edges = len(ends) // 2
        self.ends = ends
        self.first_arc = by_point.first
        self.edge_of = filled(len(ends), 0)
        self.head_of = filled(len(ends), 0)
        for arc in range(len(ends)):
            end = by_point.members[arc]
            self.edge_of[arc] = end // 2
            self.head_of[arc] = ends[end ^ 1]

    cdef inline whole tail(self, whole edge):
        return self.ends[2 * edge]

    cdef inline whole head(self, whole edge):
        return self.ends[2 * edge + 1]

    cdef inline whole arcs_at(self, whole p):
        return self.first_arc[p + 1] - self.first_arc[p]

    cdef list edges_at(self, whole p):
        cdef whole arc
        cdef list edges = []
        for arc in range(self.first_arc[p], self.first_arc[p + 1]):
            edges.append(self.edge_of[arc])
        return edges
