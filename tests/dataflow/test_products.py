import itertools

import numpy as np
import pytest

from gbcd_hls.backends.numpy import evaluate
from gbcd_hls.dataflow import Format, Overflow
from gbcd_hls.dataflow.products import InnerProduct


def checked(kernel, **arguments):
    """Words in hardware are only as wide as these ranges."""
    for name, codes in arguments.items():
        for position, node in enumerate(kernel.fields(name).values()):
            assert node.low <= codes[..., position].min() <= codes[..., position].max() <= node.high
    return evaluate(kernel, **arguments)


@pytest.mark.parametrize(("name", "multipliers"), [("direct", 4), ("gauss", 3), ("winograd", 2)])
@pytest.mark.parametrize(
    ("a", "b", "length"),
    [
        (Format(12, 9), Format(12, 7), 128),
        (Format(4), Format(16), 1),
        (Format(16), Format(16), 1024),
        (Format(20, 3, overflow=Overflow.SYMMETRIC), Format(5, 4, overflow=Overflow.SYMMETRIC), 63),
    ],
)
def test_an_identity_is_exact_at_every_corner(name, multipliers, a, b, length):
    ends = [(format.lowest, format.highest) for format in (a, a, b, b)]
    corners = np.repeat(np.array(list(itertools.product(*ends)))[:, None], length, axis=1)
    anywhere = np.random.default_rng(1).integers(*np.array(ends).T, (20, length, 4), endpoint=True)
    x, y = np.split(np.concatenate([corners, anywhere]), 2, axis=-1)
    product = InnerProduct(a, b, length)
    identity = product.identity(name)

    sums = {"sums": checked(identity.terms, a=x, b=y).sum(axis=1)}
    if identity.excess:
        sums |= {
            "a_excess": checked(identity.excess, x=x).sum(axis=1),
            "b_excess": checked(identity.excess, x=y).sum(axis=1),
        }
    total = checked(identity.total, **sums)

    assert np.array_equal(total @ [1, 1j], np.sum((x @ [1, -1j]) * (y @ [1, 1j]), axis=1))
    assert product.result.re.node.low <= total.min() <= total.max() <= product.result.re.node.high
    assert product.result.re.format.fraction == a.fraction + b.fraction
    assert sum(node.op.name == "MULTIPLY" for node in identity.terms.nodes) == multipliers
