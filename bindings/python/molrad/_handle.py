"""The lifetime of a handle of molrad.h, and which calls may use it at once."""

from __future__ import annotations

import threading
from contextlib import contextmanager
from typing import Iterator, Optional, TypeVar

from ._library import Error, library

SomeHandle = TypeVar("SomeHandle", bound="Handle")


class Handle:
    """Owns a handle of molrad.h until it is closed or collected; or borrows one from an owner."""

    _kind = ""
    _pointer: Optional[int] = None

    def __init__(self, pointer: Optional[int], owner: Optional[Handle] = None) -> None:
        self._owner = owner
        # A borrower shares these with its owner, whose memory it uses.
        self._uses: list[bool] = owner._uses if owner else []  # for each call under way, whether it changes it
        self._guard: threading.RLock = owner._guard if owner else threading.RLock()
        self._starting: threading.Lock = owner._starting if owner else threading.Lock()
        self._pointer = pointer

    def __setattr__(self, name: str, value: object) -> None:
        """An attribute such as solver.temperature would be stored, and never reach the library."""
        if not name.startswith("_") and type(self).__module__.startswith(f"{__package__}."):
            raise AttributeError(f"a {self._kind}'s {name} cannot be set; assign to an item, as in "
                                 'case["medium.temperature"] or solver.cells["temperature"]')
        super().__setattr__(name, value)

    @contextmanager
    def _use(self, changes: bool = False) -> Iterator[int]:
        """Gives the pointer. Calls that take it const may overlap; one that changes it must be alone.

        A call that cannot start raises. To wait would never end in a progress callback.
        """
        counted = False
        try:
            with self._guard:
                pointer = self._pointer
                if not pointer or (self._owner and not self._owner._pointer):
                    raise Error(f"this {self._kind} is closed, or a later solve has replaced it")
                if self._uses and (changes or any(self._uses)):
                    raise Error(f"this {self._kind} is in use by a call that has not returned yet")
                counted = True
                self._uses.append(changes)
            yield pointer
        finally:
            if counted:
                self._uses.remove(changes)

    def close(self) -> None:
        """Raises if a call is still using the handle."""
        if not self._pointer:
            return
        with self._guard:
            if self._owner:
                self._pointer = None
            elif self._pointer:
                with self._use(changes=True) as pointer:
                    self._pointer = None
                    getattr(library, f"molrad_{self._kind}_destroy")(pointer)

    def __enter__(self: SomeHandle) -> SomeHandle:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __del__(self) -> None:
        if self._pointer and not self._owner and not self._uses:
            getattr(library, f"molrad_{self._kind}_destroy")(self._pointer)
            self._pointer = None

    def __getstate__(self) -> None:
        raise TypeError(f"a molrad {self._kind} cannot be copied or pickled")
