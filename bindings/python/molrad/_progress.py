"""Long calls: their progress callback, and the signals that arrive during them."""

from __future__ import annotations

import os
import signal
import threading
from contextlib import ExitStack, suppress
from ctypes import CFUNCTYPE, c_char_p, c_double, c_int, c_void_p
from functools import partial
from types import FrameType
from typing import Callable, Optional

from ._handle import Handle
from ._library import attempt, library

Progress = Callable[[float], Optional[bool]]
Handler = Callable[[int, Optional[FrameType]], object]

CALLBACK = CFUNCTYPE(c_int, c_void_p, c_double)
LOG = CFUNCTYPE(None, c_void_p, c_char_p)
SIGNALS = signal.valid_signals()


class Job:
    """The state of one long call at a time. An exception cannot cross C, so it cancels, and is kept."""

    def __init__(self, function: Optional[Progress]) -> None:
        self.function = function
        self.raised: list[BaseException] = []
        self.start = ExitStack()  # what is held until the library first reports
        self.interrupted: Optional[Callable[[], bool]] = None

    def report(self, _context: int, fraction: float) -> int:
        try:
            self.start.close()
            return int(bool(self.raised or (self.interrupted and self.interrupted())
                            or (self.function and self.function(fraction)) or self.raised))
        except BaseException as exception:
            self.raised.append(exception)
            return 1

    def handle_signal(self, handler: Handler, number: int, frame: Optional[FrameType]) -> None:
        try:
            handler(number, frame)
        except BaseException as exception:
            self.raised.append(exception)

    def watch_signals(self, stack: ExitStack) -> None:
        """Python runs a handler as the callback is entered, where ctypes would drop what it raises. It does so
        only on the main thread, which may be waiting for the others; they learn of Ctrl-C from a pipe."""
        def restore(number: int, ours: Handler, theirs: Handler) -> None:
            if signal.getsignal(number) is ours:
                signal.signal(number, theirs)

        def interrupted() -> bool:
            numbers = b""
            with suppress(OSError):
                numbers = os.read(reader, 4096)
                if earlier >= 0:  # such as an event loop's
                    os.write(earlier, numbers)
            return ctrl_c_raises and signal.SIGINT in numbers

        ctrl_c_raises = signal.getsignal(signal.SIGINT) is signal.default_int_handler
        for number in SIGNALS:
            if callable(theirs := signal.getsignal(number)):
                ours = partial(self.handle_signal, theirs)
                stack.callback(restore, number, ours, theirs)
                signal.signal(number, ours)
        reader, writer = os.pipe()
        for end in reader, writer:
            stack.callback(os.close, end)
            os.set_blocking(end, False)
        earlier = signal.set_wakeup_fd(writer)
        stack.callback(interrupted)
        stack.callback(signal.set_wakeup_fd, earlier)
        stack.callback(setattr, self, "interrupted", None)
        self.interrupted = interrupted


class Reporter:
    """Makes long calls, which a progress function or a signal can cancel."""

    def __init__(self, function: Optional[Progress]) -> None:
        self._job = Job(function)
        self._callback = CALLBACK(self._job.report)

    def attempt(self, name: str, pointer: int, *arguments: object,
                through: Optional[Handle] = None) -> Optional[BaseException]:
        """`through` is the case or result behind `pointer`, from which the library takes the callback. Other
        threads may share it, and set theirs once this call has reported."""
        job = self._job
        job.raised.clear()
        with ExitStack() as stack:
            if threading.current_thread() is threading.main_thread():
                job.watch_signals(stack)
            with job.start:
                if through:
                    job.start.enter_context(through._starting)
                    getattr(library, f"molrad_{through._kind}_set_progress")(pointer, self._callback, None)
                error = attempt(name, pointer, *arguments)
        first = job.raised[0] if job.raised else error
        job.raised.clear()
        return first
