"""The `hls` back end: C++14 for Vitis HLS, which also compiles natively."""

from gbcd_hls.backends.hls.files import bench_files, hls_files, project_files
from gbcd_hls.backends.hls.wiring import Wiring

__all__ = ["Wiring", "bench_files", "hls_files", "project_files"]
