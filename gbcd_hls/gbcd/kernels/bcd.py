"""One step of block coordinate descent (steps 5 to 7).

The paper keeps all of r and updates it after every step. Here a step forms only the residuals that it needs,
r = y_MF − G z, exactly. It is the same algorithm, with one rounding and no update that nobody reads.
"""

from gbcd_hls.dataflow import Complex, Fixed, kernel, select
from gbcd_hls.dataflow.piecewise import Segments, piecewise_linear
from gbcd_hls.gbcd.formats import Formats
from gbcd_hls.gbcd.kernels.inverse import InverseRow, PairInverseRow


@kernel
def residual(target: Complex, product: Complex, formats: Formats) -> Complex:
    """What is left of a user's matched filter output once every estimate is cancelled: r = y_MF − G z."""
    r = (target - product).to(formats.residual)
    return r


@kernel
def estimate(r: Complex, r_partner: Complex | None, k: InverseRow, z: Complex, formats: Formats) -> Complex:
    """A user's unconstrained estimate v = K r + z."""
    own_step = r * k.diagonal
    if r_partner is not None and isinstance(k, PairInverseRow):
        partner_step = k.coupling * r_partner
        v = (own_step + z + partner_step).to(formats.v)
    else:
        v = (own_step + z).to(formats.v)
    return v


@kernel
def denoise_part(x: Fixed, segments: Segments, formats: Formats) -> Fixed:
    """BOX or PME, as the table says, of a real or an imaginary part. Both are odd functions."""
    negative, magnitude = x < 0, abs(x)
    level = piecewise_linear(magnitude, segments).to(formats.z)
    z = select(negative, -level, level).to(formats.z)
    return z


@kernel
def denoise(v: Complex, segments: Segments, formats: Formats) -> Complex:
    """A user's new estimate z, by the BOX or PME denoiser."""
    z = Complex(denoise_part(v.re, segments, formats), denoise_part(v.im, segments, formats))
    return z
