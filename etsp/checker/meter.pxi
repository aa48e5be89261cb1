# What a file may ask of the checker. Nothing here bears on whether a proof is right.
#
# A unit of work is about that of one distance. Both work and memory are estimates.

FREE_WORK = 2**26
FREE_MEMORY = 2**29
PAID_BY_A_BYTE = 2**12  # Of the file. It buys so many units, and so many bytes of memory.
TOO_MUCH_WORK = "too much work for its size; set a time limit"

cdef enum:
    LOOKS_PER_UNIT = 8  # At an entry of an array.
    BYTES_PER_UNIT = 16  # Taking memory is work too.
    OBJECT_WORK = 10  # Making a Python object, such as a short list.
    SETUP_WORK = 500  # Making a handful of arrays.
    WORK_BETWEEN_REVIEWS = 65536

    NUMBER_BYTES = 8
    RECORD_BYTES = 100  # A few numbers that are kept for each edge, point or mark.
    OBJECT_BYTES = 200  # A small Python object, with its entry in a list, a set or a dictionary.
    BRANCH_BYTES = 4000


@cython.final
cdef class Meter:
    """Without a limit in `seconds`, the size of the file pays for the work."""

    cdef readonly whole work
    cdef public whole held  # In bytes. Whoever frees memory lowers this.
    cdef whole next_review
    cdef double most_work, most_memory, deadline

    def __init__(self, file_size, machine_memory, seconds):
        if seconds is None:
            paid = PAID_BY_A_BYTE * file_size
            self.most_work = FREE_WORK + paid
            self.most_memory = min(FREE_MEMORY + paid, machine_memory)
            self.deadline = math.inf
        else:
            self.most_work = math.inf
            self.most_memory = machine_memory
            self.deadline = monotonic() + seconds

    def charge(self, whole work=0, whole memory=0):
        """For the parts of the checker that are in Python."""
        self.hold(memory)
        self.spend(work)

    cdef inline nothing spend(self, whole work) except -1:
        self.work += work
        if self.work >= self.next_review:
            self.review()

    cdef inline nothing scan(self, whole looks) except -1:
        self.spend(1 + looks // LOOKS_PER_UNIT)

    cdef inline nothing hold(self, whole memory) except -1:
        self.held += memory
        self.spend(memory // BYTES_PER_UNIT)

    cdef review(self):
        self.next_review = self.work + WORK_BETWEEN_REVIEWS
        # These are calls of Python code, which also let signals and other threads in.
        rejection.require(self.work <= self.most_work, TOO_MUCH_WORK)
        rejection.require(self.held <= self.most_memory, "it needs too much memory")
        rejection.require(monotonic() < self.deadline, "its check takes longer than the time limit")
