"""The `simd` back end: the description as C++ on integer vector lanes."""

from gbcd_hls.backends.simd.files import simd_files

__all__ = ["simd_files"]
