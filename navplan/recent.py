"""What a process made lately, kept in memory so that a redesign need not make it again."""

import threading
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

T = TypeVar("T")


class Recent(Generic[T]):
    """Keeps values up to a total size, and drops first the one that has lain unused longest. Threads may share it.

    >>> squares = Recent[int](2)
    >>> [squares.get(key, lambda: value) for key, value in (("a", 1), ("b", 2), ("a", 3), ("c", 4), ("b", 5))]
    [1, 2, 1, 4, 5]
    """

    def __init__(self, most: int, size: Callable[[T], int] = lambda _: 1) -> None:
        self._most, self._size = most, size
        self._kept: dict[Hashable, T] = {}
        self._held = 0
        self._lock = threading.Lock()

    def get(self, key: Hashable, make: Callable[[], T]) -> T:
        """The key must hold all that `make` depends on."""
        found = self.recall(key)
        if found is None:
            self.keep(key, found := make())
        return found

    def recall(self, key: Hashable) -> T | None:
        with self._lock:
            if key in self._kept:
                self._kept[key] = self._kept.pop(key)
            return self._kept.get(key)

    def keep(self, key: Hashable, value: T) -> None:
        with self._lock:
            if key in self._kept:
                self._held -= self._size(self._kept.pop(key))
            self._kept[key] = value
            self._held += self._size(value)
            while self._held > self._most:
                self._held -= self._size(self._kept.pop(next(iter(self._kept))))
