"""The matched filter (step 4)."""

from gbcd_hls.dataflow import Complex, kernel
from gbcd_hls.gbcd.formats import Formats


@kernel
def round_matched_filter(product: Complex, formats: Formats) -> Complex:
    """The matched filter y_MF = Hᴴ y."""
    y_mf = product.to(formats.y_mf)
    return y_mf
