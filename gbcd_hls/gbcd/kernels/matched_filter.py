"""The matched filter (Algorithm 1, line 16)."""

from gbcd_hls.dataflow import Complex, kernel
from gbcd_hls.gbcd.formats import Formats


@kernel
def round_matched_filter(product: Complex, formats: Formats) -> Complex:
    """The matched filter y_MF = Hᴴ y."""
    return product.to(formats.y_mf)
