"""Opening a fixed-point back end by its name."""

from gbcd_hls.backends.engine import Engine
from gbcd_hls.backends.numpy.engine import GoldenEngine
from gbcd_hls.gbcd.config import Design

FIXED_POINT_BACKENDS = ("numpy", "hls", "simd", "rtl")


def open_engine(backend: str, design: Design, threads: int = 1) -> Engine:
    """Each is imported only when asked for: some need a compiler, and `rtl` needs the `fpga` extra."""
    if backend == "hls":
        from gbcd_hls.backends.hls.engine import HlsEngine

        return HlsEngine(design)
    if backend == "simd":
        from gbcd_hls.backends.simd.engine import SimdEngine

        return SimdEngine(design, threads)
    if backend == "rtl":
        from gbcd_hls.backends.rtl.engine import RtlEngine

        return RtlEngine(design)
    return GoldenEngine(design)
