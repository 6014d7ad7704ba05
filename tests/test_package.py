import os
import shutil
import subprocess
import sys

import numpy as np
from numpy.testing import assert_array_equal

from gbcd_hls import Detector


def test_the_wheel_works_outside_the_checkout(tmp_path, request, cli):
    site = tmp_path / "site packages"

    def run(*command, **environment):
        done = subprocess.run(command, cwd=tmp_path, env=os.environ | environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    # The wheel is built from the source distribution, so a file missing from either is noticed.
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", "dist", request.config.rootpath)
    [wheel] = tmp_path.glob("dist/*.whl")
    run(sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--no-compile", "--target", site, wheel)

    def installed(*command):
        return run(sys.executable, *command, PYTHONPATH=str(site))

    resources = installed("-c", "from gbcd_hls.resources import *; print(TEMPLATES, FPGA, sep='\\n')")
    assert resources.splitlines() == [str(site / "gbcd_hls" / name) for name in ("templates", "fpga")]
    assert installed(site / "bin" / "gbcd-hls", "--version") == f"gbcd-hls {wheel.name.split('-')[1]}\n"

    # The manifests hold every file's checksum.
    installed(site / "bin" / "gbcd-hls", "generate")
    cli("generate", "--out", tmp_path / "checkout")
    manifests = [tmp_path / folder / ".gbcd-hls-design.json" for folder in ("generated/b128_u16", "checkout")]
    assert manifests[0].read_text() == manifests[1].read_text()

    H = np.random.default_rng(0).standard_normal((16, 3))
    y = H @ np.array([1 + 1j, -1 + 3j, 3 - 1j]) / np.sqrt(10)
    np.savez(tmp_path / "in.npz", H=H, y=y, N0=0.1)
    installed(site / "bin" / "gbcd-hls", "detect", "in.npz", "--qam", "16", "--out", "out.npz")
    assert_array_equal(np.load(tmp_path / "out.npz")["llr"], Detector(16, 3, 16, backend="numpy").detect(H, y, 0.1))

    # A user's kernel changes what the unedited package computes.
    shutil.copy(request.config.rootpath / "examples/leaky_denoiser.py", tmp_path)
    detect = ("detect", "in.npz", "--qam", "4", "--out", "out.npz", "--kernels", "leaky_denoiser.py")
    installed(site / "bin" / "gbcd-hls", *detect)
    plain, leaky = (Detector(16, 3, 4, backend="numpy", kernels=x) for x in (None, tmp_path / "leaky_denoiser.py"))
    assert_array_equal(np.load(tmp_path / "out.npz")["llr"], leaky.detect(H, y, 0.1))
    assert not np.array_equal(plain.detect(H, y, 0.1), leaky.detect(H, y, 0.1))


def test_without_sionna_its_module_names_the_extra():
    code = "import sys; sys.modules['torch'] = None; import gbcd_hls.sionna"
    assert (
        "pip install '.[sionna]'" in subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr
    )
