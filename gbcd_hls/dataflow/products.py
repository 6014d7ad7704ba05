"""The inner product Σ conj(a)·b, and the exact identities that trade its multipliers for adders.

The sum is exact, so a back end may add in any order and a schedule may pick any identity.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from gbcd_hls.dataflow.calls import kernel
from gbcd_hls.dataflow.formats import Format
from gbcd_hls.dataflow.records import map_leaves
from gbcd_hls.dataflow.tracing import Kernel, trace
from gbcd_hls.dataflow.values import Complex, Fixed


@dataclass(frozen=True)
class GaussTerms:
    reals: Fixed
    imaginaries: Fixed
    mixed: Fixed


@kernel
def direct_terms(a: Complex, b: Complex) -> Complex:
    """One term of Σ conj(a)·b, with four multipliers."""
    return Complex(a.re * b.re + a.im * b.im, a.re * b.im - a.im * b.re)


@kernel
def direct_total(sums: Complex, total: Format) -> Complex:
    """Σ conj(a)·b is the sum of its terms."""
    return sums.to(total)


@kernel
def gauss_terms(a: Complex, b: Complex) -> GaussTerms:
    """One term of Σ conj(a)·b, with three multipliers."""
    return GaussTerms(a.re * b.re, a.im * b.im, (a.re - a.im) * (b.re + b.im))


@kernel
def gauss_total(sums: GaussTerms, total: Format) -> Complex:
    """Σ conj(a)·b from the sums of its three kinds of product."""
    return Complex(sums.reals + sums.imaginaries, sums.mixed - sums.reals + sums.imaginaries).to(total)


@kernel
def winograd_terms(a: Complex, b: Complex) -> Complex:
    """One term of Σ conj(a)·b, with two multipliers. It is off by products within a and within b."""
    return Complex((a.re + b.im) * (a.im + b.re), (a.re + b.re) * (b.im - a.im))


@kernel
def winograd_excess(x: Complex) -> Fixed:
    """One term of a vector's pre-sum Σ re·im, which serves every inner product that the vector is in."""
    return x.re * x.im


@kernel
def winograd_total(sums: Complex, a_excess: Fixed, b_excess: Fixed, total: Format) -> Complex:
    """Σ conj(a)·b from Winograd's sums and the pre-sums of a and b."""
    return Complex(sums.re - (a_excess + b_excess), sums.im + (a_excess - b_excess)).to(total)


@kernel
def row_operands(g: Complex, rows: int, operand: Format) -> tuple[Complex, ...]:
    """g, and for a second row j·g. Σ conj(g)·g is real and Σ conj(g)·j·g imaginary, so one inner product holds both."""
    plain, turned = g.to(operand), Complex(-g.im, g.re).to(operand)
    return (plain, turned)[:rows]


_IDENTITIES: dict[str, tuple[Callable[..., Any], Callable[..., Complex]]] = {
    "direct": (direct_terms, direct_total),
    "gauss": (gauss_terms, gauss_total),
    "winograd": (winograd_terms, winograd_total),
}


@dataclass(frozen=True)
class Identity:
    """Sum `terms` over the entries, then apply `total`. These kernels work on codes, without a binary point."""

    name: str
    terms: Kernel
    total: Kernel
    excess: Kernel | None


def summed(term: Any, count: int) -> Any:
    """A stand-in for the exact sum of up to `count` values like `term`."""

    def widen(_: str, x: Fixed) -> Fixed:
        return Fixed.between(min(x.node.low, 0) * count, max(x.node.high, 0) * count, x.node.fraction)

    return map_leaves(widen, term)


@dataclass(frozen=True)
class InnerProduct:
    """Σ conj(a)·b over `length` entries, whose real parts have the formats `a` and `b`."""

    a: Format
    b: Format
    length: int

    @property
    def result(self) -> Complex:
        reach = 2 * self.length * self.a.lowest * self.b.lowest
        fraction = self.a.fraction + self.b.fraction
        return Complex(Fixed.between(-reach, reach, fraction), Fixed.between(-reach, reach, fraction))

    def identity(self, name: str) -> Identity:
        terms_function, total_function = _IDENTITIES[name]
        a, b = (Complex.of(Format(format.width)) for format in (self.a, self.b))
        terms = trace(terms_function, a=a, b=b)
        arguments = {"sums": summed(terms.result, self.length), "total": Format(self.result.re.format.width)}
        excess = None
        if name == "winograd":
            excess = trace(winograd_excess, x=Complex.of(Format(max(self.a.width, self.b.width))))
            arguments["a_excess"] = arguments["b_excess"] = summed(excess.result, self.length)
        return Identity(name, terms, trace(total_function, **arguments), excess)
