"""The panels that a picture can have besides the tour."""

from collections.abc import Sequence

from ..errors import InputError
from ..validation.arguments import as_list

PANELS = ("edges", "separators", "bounds")


def check_panels(show: str | Sequence[str]) -> list[str]:
    if isinstance(show, str):
        show = [name.strip() for name in show.split(",") if name]
    panels = as_list(show, "show", "a list of panels, or a string with commas")
    for panel in panels:
        if not isinstance(panel, str) or panel not in (*PANELS, "all"):
            raise InputError(f"cannot show {panel!r:.40}; choose from {', '.join(PANELS)}, all")
    return [panel for panel in PANELS if panel in panels or "all" in panels]
