"""GBCD as detectors of Sionna's. See docs/sionna.md."""

try:
    from gbcd_hls.sionna.mimo import GbcdDetector
    from gbcd_hls.sionna.ofdm import GbcdOFDMDetector
except ModuleNotFoundError as error:
    if (error.name or "").partition(".")[0] not in ("sionna", "torch"):
        raise
    message = "gbcd_hls.sionna needs Sionna 2.2 or later. Install the extra `sionna`: pip install '.[sionna]'"
    raise ModuleNotFoundError(message, name=error.name) from error

__all__ = ["GbcdDetector", "GbcdOFDMDetector"]
