"""The replies in which a routing service says that it has failed."""

from typing import Any

from ...errors import InputError

_OF_GOOGLE = (
    "INVALID_REQUEST MAX_ELEMENTS_EXCEEDED MAX_DIMENSIONS_EXCEEDED OVER_DAILY_LIMIT "
    "OVER_QUERY_LIMIT REQUEST_DENIED UNKNOWN_ERROR"
)
_ERRORS = ("error", "errors", "error_message", "errorMessage", "errorDetails")
_MESSAGES = ("message", "title", "status_message")
_FIRST_FAILING_STATUS = 400
"""Of HTTP."""


def refuse_error(reply: dict[str, Any]) -> None:
    """Raises `InputError` with the service's own message, if it is such a reply."""
    status = reply.get("status", reply.get("code", reply.get("status_code")))
    errors = [text for key in _ERRORS if (text := _message(reply.get(key)))]
    messages = [reply[key] for key in _MESSAGES if isinstance(reply.get(key), str)]
    if not errors and not _has_failed(reply, status, bool(messages)):
        return
    said = [status] if isinstance(status, str) else []
    text = ": ".join([*said, *(errors or messages)[:1]]) or str(status)
    raise InputError(f"the service answered with an error, {text!r:.300}")


def _has_failed(reply: dict[str, Any], status: Any, has_message: bool) -> bool:
    if status in _OF_GOOGLE.split():
        return True
    if "origin_addresses" in reply:
        return status not in (None, "OK")
    if isinstance(reply.get("code"), str) and reply["code"].lower() != "ok":
        return "message" in reply or "durations" in reply or len(reply) == 1
    if type(status) is int and status >= _FIRST_FAILING_STATUS:
        return has_message
    parts = [key for key, value in reply.items() if value and isinstance(value, list | dict)]
    return "message" in reply and parts in ([], ["hints"]) and len(reply) < 4


def _message(error: Any) -> str | None:
    if isinstance(error, list) and error:
        error = error[0]
    if isinstance(error, dict) and "message" in error:
        parts = error.get("status"), error["message"]
        return ": ".join(part for part in parts if isinstance(part, str))
    return error if isinstance(error, str) else None
