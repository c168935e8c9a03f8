"""Take from several iterators in turn, in the same order on one thread as on many."""

import contextlib
import queue
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")

# How many items an iterator may be ahead of its turn. It bounds memory.
_LEAD = 64


def in_turn(sources: Sequence[Iterator[T]]) -> Iterator[T]:
    """The first item of each, then the second of each, and so on. No item may be None."""
    waiting = list(sources)
    while waiting:
        source = waiting.pop(0)
        if (item := next(source, None)) is not None:
            yield item
            waiting.append(source)


@contextlib.contextmanager
def ahead(source: Iterator[T], cancel: Callable[[], None]) -> Iterator[Iterator[T]]:
    """The same items, made on a thread of their own. On leaving, `cancel` must end `source`."""
    items: queue.Queue[T | None] = queue.Queue(_LEAD)

    def produce() -> None:
        try:
            for item in source:
                items.put(item)
        finally:
            items.put(None)

    def consume() -> Iterator[T]:
        while (item := items.get()) is not None:
            yield item
        producer.result()

    with ThreadPoolExecutor(1) as pool:
        producer, consumer = pool.submit(produce), consume()
        try:
            yield consumer
        finally:
            cancel()
            for _ in consumer:
                pass
