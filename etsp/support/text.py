"""Names from a file, made fit to show and to write."""

import re

LONGEST_NAME = 200
"""In characters. A longer one is no name, and would fill a screen or a picture."""
_CONTROLS = "[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
"""Those that steer a terminal or the direction of text, and those that XML cannot hold."""


def tamed(text: str, most: int = LONGEST_NAME, keep: str = "") -> str:
    """With spaces for the control characters but those to `keep`, and dots for a long middle."""
    if len(text) > most:
        end = most // 4
        text = f"{text[: most - end - 3]}...{text[-end:]}"
    if text.isprintable():
        return text
    return re.sub(_CONTROLS, lambda found: found[0] if found[0] in keep else " ", text)
