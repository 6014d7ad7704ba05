import runpy

import numpy as np
import pytest

from gbcd_hls.link.channels import open_channel


@pytest.fixture(scope="session")
def quadriga(reference_data, tmp_path_factory):
    """`quadriga("los")` is a channel of drops from QuaDRiGa's pool of users."""
    make_drops = runpy.run_path(str(reference_data / "tools" / "make_drops.py"))["make_drops"]

    def channel(condition, B=128, drops=100, separation=4.0):
        pool, path = reference_data / "channels" / f"umi_{condition}_pool.npz", tmp_path_factory.mktemp("H") / "H.npz"
        np.savez(path, H=make_drops(pool, drops, B, 16, separation, 1))
        return open_channel(path)

    return channel
