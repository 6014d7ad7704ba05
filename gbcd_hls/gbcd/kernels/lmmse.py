"""The LMMSE start: a filter from the Gauss-Jordan elimination of G + N0/Es · I (step 9), and its estimates (step 10).

Partway through the elimination, a user's row is its LMMSE filter among the users that have been pivots, and its other
entries cancel the rest. So with the pivots in reverse order, a user's estimate is free of those before it.

The elimination works on G divided by its largest possible diagonal entry. One format then serves G, which is at
most 1, and its inverse, which is at least about 1.
"""

from gbcd_hls.dataflow import Complex, Fixed, kernel, maximum, reciprocal, select
from gbcd_hls.gbcd.formats import Formats


def _replaced(condition: Fixed, number: int, otherwise: Complex) -> Complex:
    return Complex(select(condition, number, otherwise.re), select(condition, 0, otherwise.im))


@kernel
def load_gram(g: Complex, is_lower: Fixed, formats: Formats) -> Complex:
    """An entry of the whole of G, from its upper triangle."""
    unit = formats.energy.integer
    a = Complex(g.re >> unit, select(is_lower, -g.im, g.im) >> unit).to(formats.elimination)
    return a


@kernel
def invert_pivot(a: Complex, loading: Fixed, formats: Formats) -> Fixed:
    """The reciprocal d of a pivot. N0/Es is added only now, since a diagonal entry matters no earlier."""
    noise = (maximum(loading, formats.least_noise) >> formats.energy.integer).truncated(formats.elimination.fraction)
    # The floor keeps d within its format, for silent and for identical users too.
    pivot = maximum(a.re + noise, 2.0 ** (1 - formats.elimination.integer) * 9 / 8)
    inverse = reciprocal(pivot, formats.reciprocal_bits)
    d = inverse.to(formats.elimination)
    return d


@kernel
def row_factor(a: Complex, d: Fixed, in_pivot_row: Fixed, formats: Formats) -> Complex:
    """The multiple f of the pivot's row that a row loses, from the row's entry in the pivot's column."""
    entry = _replaced(in_pivot_row, -1, a).to(formats.pivot_row)
    f = (entry * d).to(formats.elimination)
    return f


@kernel
def eliminate(
    a: Complex, f: Complex, c: Complex, in_pivot_row: Fixed, in_pivot_column: Fixed, formats: Formats
) -> Complex:
    """An entry after one pivot, a − f·c, where c is from the pivot's row. The inverse grows in the pivot's place."""
    is_new = maximum(in_pivot_row, in_pivot_column)
    kept = _replaced(is_new, 0, a)
    weight = _replaced(in_pivot_column, 1, c).to(formats.pivot_row)
    loss = f * weight
    updated = (kept - loss).to(formats.elimination)
    return updated


@kernel
def round_filter(a: Complex, formats: Formats) -> Complex:
    """The rows of the LMMSE filter, conjugated for their inner products."""
    w = a.conjugate().to(formats.w)
    return w


@kernel
def filter_diagonal(a: Complex, formats: Formats) -> Fixed:
    """The diagonal W_uu of (G + N0/Es · I)⁻¹, which is real."""
    w_uu = (a.re >> formats.energy.integer).to(formats.w_diagonal)
    return w_uu


@kernel
def filter_operand(x: Complex, formats: Formats) -> Complex:
    """y_MF, as the filter takes it."""
    unit = formats.energy.integer
    operand = Complex(x.re >> unit, x.im >> unit).to(formats.w_operand)
    return operand


@kernel
def round_lmmse(product: Complex, formats: Formats) -> Complex:
    """A user's LMMSE estimate v."""
    v = product.to(formats.v)
    return v


@kernel
def feed_back(z: Complex, formats: Formats) -> Complex:
    """A decision as the filter takes it, with the sign that cancels it."""
    operand = (-z).to(formats.w_operand)
    return operand
