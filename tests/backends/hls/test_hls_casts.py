"""Casts in the golden model and in our ap_fixed.h, against APyTypes."""

import itertools
import random

import numpy as np
import pytest
from apytypes import APyFixed, OverflowMode, QuantizationMode

from gbcd_hls.backends.hls.declarations import ap_type
from gbcd_hls.backends.numpy import evaluate
from gbcd_hls.dataflow import Fixed, Format, Overflow, Rounding
from gbcd_hls.dataflow.tracing import trace
from gbcd_hls.resources import TEMPLATES
from gbcd_hls.tools.native import load_library

QUANTISATIONS = {
    Rounding.FLOOR: QuantizationMode.TRN,
    Rounding.NEAREST: QuantizationMode.RND,
    Rounding.CONVERGENT: QuantizationMode.RND_CONV,
}
SOURCE = """
#include <ap_fixed.h>

template <typename From, typename To>
long long cast(long long code) {
    const ap_fixed<From::width, From::width> bits = code;
    From source;
    source.range() = bits.range();
    return To(source).code;
}

extern "C" long long cast_number(int number, long long code) {
    static long long (*const casts[])(long long) = {CASTS};
    return casts[number](code);
}
"""


def make_casts():
    rng = random.Random(1)
    for rounding, overflow, signed, to_signed in itertools.product(Rounding, Overflow, (True, False), (True, False)):
        for width in (1, 6, 8, 31, 50):
            fraction, dropped = rng.randint(-3, width + 3), rng.choice([-5, 0, 1, 2, width // 2, width + 2])
            to_width = max(width - dropped + rng.randint(-4, 1), 2)
            yield Format(width, fraction, signed), Format(to_width, fraction - dropped, to_signed, rounding, overflow)


CASTS = list(make_casts())


def interesting_codes(source, target):
    """Every code of a short word. Of a long one: the ends of both ranges, with the ties and their neighbours."""
    if source.width <= 8:
        return list(range(source.lowest, source.highest + 1))
    step = 2.0 ** (source.fraction - target.fraction)
    wholes = (0, 1, 2, -1, -2, target.lowest, target.lowest - 1, target.highest, target.highest - 1)
    codes = [int((whole + half) * step) + off for whole in wholes for half in (0, 0.5) for off in (-1, 0, 1)]
    return [source.lowest, source.highest, *(code for code in codes if source.lowest <= code <= source.highest)]


def oracle(code, source, target):
    """APyTypes has neither unsigned words nor symmetric saturation, so those are finished here."""
    value = APyFixed(code % 2 ** (source.width + 1), bits=source.width + 1, frac_bits=source.fraction)
    bits = target.width + (not target.signed)
    overflow = OverflowMode.WRAP if target.overflow is Overflow.WRAP else OverflowMode.SAT
    cast = value.cast(
        bits=bits, frac_bits=target.fraction, quantization=QUANTISATIONS[target.rounding], overflow=overflow
    )
    result = cast.to_bits() - (cast.to_bits() >> bits - 1 << bits)
    if not target.signed:
        return result % 2**target.width if target.overflow is Overflow.WRAP else max(result, 0)
    return max(result, 1 - 2 ** (bits - 1)) if target.overflow is Overflow.SYMMETRIC else result


@pytest.fixture(scope="module")
def cases():
    found = [(source, target, interesting_codes(source, target)) for source, target in CASTS]
    return [(*case, [oracle(code, *case[:2]) for code in case[2]]) for case in found]


def test_the_golden_model_casts_as_apytypes_does(cases):
    for source, target, codes, expected in cases:
        cast = trace(lambda x, format: x.to(format), x=Fixed.of(source), format=target)
        assert evaluate(cast, x=np.array(codes)[:, None])[:, 0].tolist() == expected, (source, target)


def test_our_header_casts_as_apytypes_does(cases):
    casts = ", ".join(f"cast<{ap_type(source)}, {ap_type(target)}>" for source, target in CASTS)
    header = (TEMPLATES / "hls" / "native" / "ap_fixed.h").read_text()
    sources = {"casts.cpp": SOURCE.replace("CASTS", casts), "ap_fixed.h": header}
    _, library = load_library("casts", sources, "long long cast_number(int, long long);", ["-O0"])
    for number, (source, target, codes, expected) in enumerate(cases):
        assert [library.cast_number(number, code) for code in codes] == expected, (source, target)
