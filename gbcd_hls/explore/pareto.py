"""What no other choice beats in every respect."""

from collections.abc import Callable, Iterable
from typing import TypeVar

Item = TypeVar("Item")


def pareto_front(items: Iterable[Item], costs: Callable[[Item], tuple[float, ...]]) -> list[Item]:
    """In order of their costs. Of equal items the first stays."""
    front: list[tuple[tuple[float, ...], Item]] = []
    for own, item in sorted(((costs(item), item) for item in items), key=lambda pair: pair[0]):
        if not any(all(a <= b for a, b in zip(other, own, strict=True)) for other, _ in reversed(front)):
            front.append((own, item))
    return [item for _, item in front]
