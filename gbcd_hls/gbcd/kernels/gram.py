"""The Gram matrix (Algorithm 1, line 6)."""

from gbcd_hls.dataflow import Complex, Fixed, kernel
from gbcd_hls.gbcd.formats import Formats


@kernel
def round_gram(product: Complex, formats: Formats) -> Complex:
    """The Gram matrix G = Hᴴ H."""
    return product.to(formats.gram)


@kernel
def column_energy(g: Complex, formats: Formats) -> Fixed:
    """The diagonal G_uu, which is real."""
    return g.re.to(formats.energy)


@kernel
def mirror_gram(g: Complex, formats: Formats) -> Complex:
    """G_ji from G_ij. Exact, since G saturates symmetrically."""
    return g.conjugate().to(formats.gram)
