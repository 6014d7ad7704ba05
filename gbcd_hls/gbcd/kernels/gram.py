"""The Gram matrix (step 1)."""

from gbcd_hls.dataflow import Complex, Fixed, kernel
from gbcd_hls.gbcd.formats import Formats


@kernel
def round_gram(product: Complex, formats: Formats) -> Complex:
    """The Gram matrix G = Hᴴ H."""
    g = product.to(formats.gram)
    return g


@kernel
def column_energy(g: Complex, formats: Formats) -> Fixed:
    """The diagonal G_uu, which is real."""
    energy = g.re.to(formats.energy)
    return energy


@kernel
def mirror_gram(g: Complex, formats: Formats) -> Complex:
    """G_ji from G_ij. Exact, since G saturates symmetrically."""
    mirrored = g.conjugate().to(formats.gram)
    return mirrored
