"""The panels that a picture can have besides the tour."""

from collections.abc import Sequence

from ..errors import InputError

PANELS = ("edges", "separators", "bounds")


def check_panels(show: str | Sequence[str]) -> list[str]:
    panels = (
        [name.strip() for name in show.split(",") if name] if isinstance(show, str) else list(show)
    )
    for panel in panels:
        if panel not in (*PANELS, "all"):
            raise InputError(f"cannot show {panel!r:.40}; choose from {', '.join(PANELS)}, all")
    return [panel for panel in PANELS if panel in panels or "all" in panels]
