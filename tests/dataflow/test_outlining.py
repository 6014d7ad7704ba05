from pathlib import Path

import numpy as np

from gbcd_hls.backends.numpy import evaluate
from gbcd_hls.dataflow import Fixed, Format, Overflow, kernel
from gbcd_hls.dataflow.outlining import Invocation, outline
from gbcd_hls.dataflow.tracing import trace

BYTE, NIBBLE = Fixed.of(Format(8)), Fixed.of(Format(4, signed=False))


@kernel
def polynomial(x, gain, bits):
    return (x * x + x * (gain + 1)).to(Format(bits, overflow=Overflow.SATURATE))


def invocations(function):
    return [step for step in outline(trace(function, a=BYTE, b=NIBBLE, gain=BYTE)) if isinstance(step, Invocation)]


def test_calls_of_different_widths_share_the_widest_part_and_what_both_compute_stays_outside():
    first, second = invocations(lambda a, b, gain: (polynomial(b, gain, 9), polynomial(a, gain, 9)))
    assert first.part is second.part
    assert [(node.name, node.low, node.high) for node in first.part.inputs] == [
        ("x", -128, 127),
        ("gain_plus_1", -127, 128),
    ]
    assert first.arguments[1] is second.arguments[1]
    assert evaluate(first.part, x=np.array([[-7], [100]]), gain_plus_1=np.array([3])).tolist() == [[28], [255]]


def test_calls_that_saturate_differently_do_not():
    assert invocations(lambda a, b, gain: (polynomial(a, gain, 9), polynomial(b, gain, 8))) == []


def test_the_llr_kernel_is_short():
    files = (Path(__file__).parents[2] / "generated/b128_u16/rtl").glob("gbcd_kernel_compute_llrs*.v")
    assert 0 < sum(path.read_text(encoding="utf-8").count("\n") for path in files) < 340
