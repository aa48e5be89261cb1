# What a file may ask of the checker. Nothing here bears on whether a proof is right.

@cython.final
cdef class Meter:
    """Work is in units of about one distance. Without `seconds`, the file's size pays for it."""
    cdef public whole work, held, next_look  # Bytes are `held` until the rule gives them back.
    cdef double most_work, most_memory, deadline

    def __init__(self, whole size, whole memory, seconds):
        paid = 2**12 * size if seconds is None else inf
        self.most_work, self.most_memory = 2**26 + paid, min(2**29 + paid, memory)
        self.deadline = inf if seconds is None else monotonic() + seconds

    cpdef int spend(self, whole work, whole memory=0) except -1:
        self.work, self.held = self.work + work + memory // 16, self.held + memory
        if self.work >= self.next_look:  # These calls also let signals and other threads in.
            require(self.work <= self.most_work, "too much work for its size; set a time limit")
            require(self.held <= self.most_memory, "it needs too much memory")
            require(monotonic() < self.deadline, "its check takes longer than the time limit")
            self.next_look = self.work + 2**16
