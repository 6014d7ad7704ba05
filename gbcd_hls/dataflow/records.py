"""Values with structure: dataclasses and tuples whose leaves are `Fixed` values or `Column`s."""

from collections.abc import Callable, Iterator
from dataclasses import fields, is_dataclass, replace
from typing import Any

from gbcd_hls.dataflow.values import Column, Fixed

Leaf = Fixed | Column


def join(*parts: object) -> str:
    """A leaf's name from its path, as in `k_coupling_re`."""
    return "_".join(str(part) for part in parts if part != "")


def _children(record: Any) -> Iterator[tuple[object, Any]]:
    if isinstance(record, tuple | list):
        yield from enumerate(record)
    elif is_dataclass(record) and not isinstance(record, type):
        yield from ((field.name, getattr(record, field.name)) for field in fields(record))


def leaves(record: Any, name: str = "") -> Iterator[tuple[str, Leaf]]:
    if isinstance(record, Leaf):
        yield name, record
        return
    for key, child in _children(record):
        yield from leaves(child, join(name, key))


def map_leaves(function: Callable[[str, Any], Leaf], record: Any, name: str = "") -> Any:
    """A record of the same structure, with `function(name, leaf)` for each leaf."""
    if isinstance(record, Leaf):
        return function(name, record)
    children = {key: map_leaves(function, child, join(name, key)) for key, child in _children(record)}
    if isinstance(record, tuple | list):
        return tuple(children.values())
    return replace(record, **{str(key): child for key, child in children.items()})


def is_traced(record: Any) -> bool:
    """Whether it is made of `Fixed` values and nothing else."""
    children = [child for _, child in _children(record)]
    return isinstance(record, Fixed) or (bool(children) and all(map(is_traced, children)))
