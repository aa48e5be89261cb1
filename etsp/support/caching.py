"""A property that is worked out once.

Before Python 3.12, that of functools holds one lock for all the objects of a class. Threads then
wait for each other's work, and a child that is forked meanwhile waits for ever.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from functools import cached_property as cached_property  # noqa: TID251
else:

    class cached_property:
        def __init__(self, function: object) -> None:
            self._function, self.__doc__ = function, function.__doc__

        def __get__(self, instance: object, _: object = None) -> object:
            if instance is None:
                return self
            value = vars(instance)[self._function.__name__] = self._function(instance)
            return value
