"""What a technique has learned about its own pace, so that a resumed run need not learn it again.

No proof depends on a note. One that is missing or unknown is passed over.
"""

from typing import ClassVar, Protocol, TypeAlias

Notes: TypeAlias = dict[str, float]


class Noting(Protocol):
    NOTED: ClassVar[tuple[str, ...]]
    """Names of attributes. Each holds a finite number, of the type that it starts with."""


def notes_of(*techniques: Noting) -> Notes:
    return {
        f"{type(technique).__name__}.{name}": float(getattr(technique, name))
        for technique in techniques
        for name in technique.NOTED
    }


def recall(notes: Notes, *techniques: Noting) -> None:
    for technique in techniques:
        for name in technique.NOTED:
            value = notes.get(f"{type(technique).__name__}.{name}")
            if value is not None:
                setattr(technique, name, type(getattr(technique, name))(value))
