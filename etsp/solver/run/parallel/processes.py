"""An executor on child interpreters.

Small solves that are not direct spend much of their time in Python, so threads cannot share them
out. The standard process pool would either fork the host or import its main module again; these
children do neither.
"""

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from typing import Any

from ....support.memory import threads_that_fit

_CHILD = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    "from etsp.solver.run.parallel.processes import serve; serve()"
)
_READY = b"etsp-ready\n"
"""What comes before it was printed by something that the child's Python loads at its start."""


def can_start_children() -> bool:
    """Where Python is embedded or frozen, `sys.executable` is the host program itself."""
    name = os.path.basename(sys.executable or "").lower()
    return name.startswith("python") and not getattr(sys, "frozen", False)


class ChildProcesses(Executor):
    def __init__(self, count: int) -> None:
        self._max_workers = count = threads_that_fit(count)
        self._threads = ThreadPoolExecutor(count, "etsp")
        self._own = threading.local()
        self._lock = threading.Lock()
        self._children: list[subprocess.Popen[bytes]] | None = []

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **_: Any) -> Future[Any]:
        return self._threads.submit(self._call, function, arguments)

    def _call(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        # It is kept only once it has answered: a dying child closes its pipe before poll sees it.
        child, self._own.child = getattr(self._own, "child", None), None
        if child is None or child.poll() is not None:
            with self._lock:
                if self._children is None:
                    raise RuntimeError("the executor is shut down")
                # -I keeps the current folder out of the path until the parent's own is in place.
                command = [sys.executable, "-I", "-c", _CHILD]
                pipe = subprocess.PIPE
                child = subprocess.Popen(
                    command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL
                )
                self._children.append(child)
            _send(sys.path, child.stdin)
            if not any(line.endswith(_READY) for line in child.stdout or ()):
                raise RuntimeError("a child interpreter could not import etsp")
        _send((function, arguments), child.stdin)
        answer = pickle.load(child.stdout)  # type: ignore[arg-type]
        self._own.child = child
        return answer

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Ends the children at once, whatever they are doing."""
        with self._lock:
            children, self._children = self._children or [], None
        for child in children:
            child.kill()
        self._threads.shutdown(cancel_futures=True)
        for child in children:
            with contextlib.suppress(OSError), child:
                pass


def _send(value: object, pipe: Any) -> None:
    pipe.write(pickle.dumps(value, pickle.HIGHEST_PROTOCOL))
    pipe.flush()


def serve() -> None:
    """The child's loop. The process ends as soon as the parent closes the pipe or dies."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent hears Ctrl-C, and ends this process.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    calls: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                calls.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    try:
        answers.write(_READY)
        answers.flush()
        while True:
            function, arguments = calls.get()
            _send(function(*arguments), answers)
    finally:
        os._exit(1)  # The usual exit would wait for the listener's lock on standard input.
