# Pieces, and the table that keeps the best of each state.
#
# A *piece* is what a tour can have of a node's edges. Two pieces of the same state fit the same
# rests of tours, so the best tour does not have one that the other outranks.

@cython.final
@cython.no_gc
cdef class Piece:
    cdef bytes state  # As seams.pxi describes it.
    cdef readonly whole slack
    cdef whole weight, noise, edges
    cdef whole counts_begin, counts_end  # Among those of its table.
    cdef whole ceiling  # While it is made: it is kept only with less slack than this.
    cdef whole promise  # While it is joined: the slack, and what is due on its own side.


cdef inline Piece new_piece(bytes state, whole slack):
    """Its other numbers start at 0."""
    cdef Piece piece = Piece.__new__(Piece)
    piece.state = state
    piece.slack = slack
    return piece


@cython.final
cdef class Table:
    cdef Meter meter
    cdef dict best  # For each state, while it is being filled.
    cdef list pieces  # At first only those that tie with a best one; after `sort`, all.
    cdef Stack counts
    cdef whole held  # In bytes.

    def __init__(self, Meter meter):
        self.meter = meter
        self.best = {}
        self.pieces = []
        self.counts = Stack()

    cdef bint outranks(self, Piece piece):
        cdef Piece rival = self.best.get(piece.state)
        if rival is None:
            return False
        if rival.weight != piece.weight:
            return rival.weight < piece.weight
        return rival.noise < piece.noise

    cdef nothing add(self, Piece piece, Tally tally) except -1:
        """One that the table does not outrank. Its rival goes, unless the two tie."""
        piece.slack = tally.slack
        piece.counts_begin = self.counts.count
        tally.keep_on(self.counts)
        piece.counts_end = self.counts.count
        self.hold(NUMBER_BYTES * (piece.counts_end - piece.counts_begin))

        cdef Piece rival = self.best.get(piece.state)
        self.best[piece.state] = piece
        if rival is None:
            self.hold(OBJECT_BYTES + len(piece.state))
        elif rival.weight == piece.weight and rival.noise == piece.noise:
            self.hold(OBJECT_BYTES + len(piece.state))
            self.pieces.append(rival)

    cdef inline nothing hold(self, whole memory) except -1:
        self.held += memory
        self.meter.hold(memory)

    cdef sort(self):
        """By ascending slack. Nothing is added after that."""
        self.pieces.extend(self.best.values())
        self.pieces.sort(key=attrgetter("slack"))
        self.best = None
