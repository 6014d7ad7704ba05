"""A denoiser of one's own. To try it: gbcd-hls cosim --B 32 --U 8 --kernels examples/leaky_denoiser.py"""

from gbcd_hls.dataflow import kernel, maximum, piecewise_linear, select


@kernel
def denoise_part(x, segments, formats):
    """The table's denoiser, plus an eighth of whatever it takes off."""
    negative, magnitude = x < 0, abs(x)
    level = piecewise_linear(magnitude, segments).to(formats.z)
    overshoot = maximum(magnitude - level, 0)
    leaky = (level + (overshoot >> 3)).to(formats.z)
    return select(negative, -leaky, leaky).to(formats.z)
