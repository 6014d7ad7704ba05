"""Opening a fixed-point back end by its name."""

from gbcd_hls.backends.engine import Engine
from gbcd_hls.backends.numpy.engine import GoldenEngine
from gbcd_hls.gbcd.contract import Description
from gbcd_hls.schedule import plan

FIXED_POINT_BACKENDS = ("numpy", "hls", "simd", "rtl")


def open_engine(backend: str, description: Description, threads: int = 1) -> Engine:
    """Each is imported only when asked for: some need a compiler, and `rtl` needs the `fpga` extra."""
    if backend == "hls":
        from gbcd_hls.backends.hls.engine import HlsEngine

        return HlsEngine(plan(description))
    if backend == "simd":
        from gbcd_hls.backends.simd.engine import SimdEngine

        return SimdEngine(description, threads)
    if backend == "rtl":
        from gbcd_hls.backends.rtl.engine import RtlEngine

        return RtlEngine(plan(description))
    return GoldenEngine(description)
