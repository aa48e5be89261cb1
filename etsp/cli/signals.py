"""Ctrl-C, SIGTERM, SIGHUP and Windows' Ctrl-Break, which all end a command in the same way.

A signal raises `KeyboardInterrupt`, unless the command has a tour to lose. Then it is only noted,
and the solver stops when it next asks. The library has no handlers.
"""

import contextlib
import signal
import time
from collections.abc import Iterator

_NAMES = "SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"
_ECHO_SECONDS = 2.0
"""Shells and `timeout` send one signal twice. Only a later one means: do not wait."""


class _Signals:
    def __init__(self) -> None:
        self._received: int | None = None
        self._when, self._deferring = 0.0, False

    @contextlib.contextmanager
    def caught(self, own_process: bool = False) -> Iterator[None]:
        """A signal that is ignored, as under `nohup`, stays so."""
        self._received, self._deferring = None, False
        with contextlib.ExitStack() as stack:
            for number in (getattr(signal, name) for name in _NAMES if hasattr(signal, name)):
                if signal.getsignal(number) in (signal.SIG_DFL, signal.default_int_handler):
                    with contextlib.suppress(ValueError):  # This is not the main thread.
                        stack.callback(signal.signal, number, signal.signal(number, self._handle))
            try:
                yield
            finally:
                if own_process and self._received is not None:
                    stack.pop_all()
                    signal.signal(self._received, signal.SIG_IGN)  # Its echo may still come.

    def _handle(self, number: int, _: object) -> None:
        if self._received is None:
            self._received, self._when = number, time.monotonic()
            if not self._deferring:
                raise KeyboardInterrupt
        elif time.monotonic() > self._when + _ECHO_SECONDS:
            raise KeyboardInterrupt

    def defer(self, deferring: bool = True) -> None:
        self._deferring = deferring

    def have_come(self) -> bool:
        """For a solve to ask. From then on they are deferred, since it will ask again."""
        self._deferring = True
        return self._received is not None

    @property
    def exit_code(self) -> int:
        """As a shell gives it for a process that the signal has ended."""
        return 128 + (self._received or signal.SIGINT)


signals = _Signals()
