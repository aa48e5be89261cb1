# Arrays of `whole` numbers. Every index is checked, and a negative one is an error.

cdef whole[::1] filled(whole count, whole value):
    return array("q", [value]) * count


cdef whole FIRST_ROOM = 32
cdef whole[::1] NO_NUMBERS = filled(0, 0)


cdef whole[::1] copy_of(const whole[::1] numbers):
    cdef whole[::1] copy = filled(len(numbers), 0)
    cdef whole k
    for k in range(len(numbers)):
        copy[k] = numbers[k]
    return copy


cpdef bint is_within(const whole[::1] numbers, whole count):
    """Whether all are at least 0 and below `count`."""
    cdef whole k
    for k in range(len(numbers)):
        if not 0 <= numbers[k] < count:
            return False
    return True


cpdef bint are_distinct(const whole[::1] numbers, whole count):
    """Whether they are within `count`, and none comes twice."""
    if not is_within(numbers, count):
        return False
    cdef whole[::1] seen = filled(count, False)
    cdef whole k
    for k in range(len(numbers)):
        if seen[numbers[k]]:
            return False
        seen[numbers[k]] = True
    return True


cpdef bint is_permutation(const whole[::1] numbers, whole count):
    return len(numbers) == count and are_distinct(numbers, count)


cdef whole[::1] inverse(const whole[::1] permutation):
    cdef whole[::1] places = filled(len(permutation), 0)
    cdef whole k
    for k in range(len(permutation)):
        places[permutation[k]] = k
    return places


@cython.final
cdef class Stack:
    """An array that grows. Only its first `count` numbers are in use."""

    cdef whole[::1] numbers
    cdef whole count

    def __init__(self):
        self.numbers = NO_NUMBERS

    cdef inline nothing push(self, whole number) except -1:
        if self.count == len(self.numbers):
            self.grow()
        self.numbers[self.count] = number
        self.count += 1

    cdef grow(self):
        cdef whole[::1] longer = filled(2 * self.count + FIRST_ROOM, 0)
        cdef whole k
        for k in range(self.count):
            longer[k] = self.numbers[k]
        self.numbers = longer

    cdef whole[::1] in_use(self):
        return self.numbers[: self.count]


@cython.final
cdef class Groups:
    """The indices of an array of keys, sorted by key and then by index.

    Those with the key g are `members[k]`, for k from `first[g]` up to `first[g + 1]`.
    """

    cdef whole[::1] first, members

    def __init__(self, const whole[::1] keys, whole groups):
        cdef whole[::1] free = filled(groups, 0)  # First each group's size, then its next place.
        cdef whole k, group
        for k in range(len(keys)):
            free[keys[k]] = free[keys[k]] + 1
        self.first = filled(groups + 1, 0)
        for group in range(groups):
            self.first[group + 1] = self.first[group] + free[group]
            free[group] = self.first[group]
        self.members = filled(len(keys), 0)
        for k in range(len(keys)):
            group = keys[k]
            self.members[free[group]] = k
            free[group] = free[group] + 1


@cython.final
cdef class Touched:
    """Some of the indices below a count, each listed once."""

    cdef Stack listed
    cdef whole[::1] is_listed

    def __init__(self, whole count):
        self.listed = Stack()
        self.is_listed = filled(count, False)

    cdef inline nothing touch(self, whole index) except -1:
        if not self.is_listed[index]:
            self.is_listed[index] = True
            self.listed.push(index)

    cdef nothing clear(self) except -1:
        cdef whole k
        for k in range(self.listed.count):
            self.is_listed[self.listed.numbers[k]] = False
        self.listed.count = 0
