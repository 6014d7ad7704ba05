"""Put GBCD into Sionna's 5G uplink receiver, and plot its block error rate beside that of Sionna's LMMSE detector.

Eight users send LDPC-coded 64-QAM to a panel of 64 antennas, over the urban microcell channel of 3GPP TR 38.901.
Every receiver gets the same slots. It needs the extra `sionna`.

    python examples/sionna_pusch.py pusch.png --slots 100
"""

import argparse
import warnings
from collections import Counter
from pathlib import Path

import numpy as np
import sionna.phy
import torch
from matplotlib.figure import Figure
from sionna.phy.channel import ApplyOFDMChannel, GenerateOFDMChannel, gen_single_sector_topology
from sionna.phy.channel.tr38901 import Antenna, AntennaArray, UMi
from sionna.phy.mimo import StreamManagement
from sionna.phy.nr import PUSCHConfig, PUSCHReceiver, PUSCHTransmitter

from gbcd_hls import ConvergenceWarning
from gbcd_hls.sionna import GbcdOFDMDetector

USERS = 8
BITS_PER_SYMBOL = 6
CARRIER_HZ = 3.5e9
SLOTS_AT_ONCE = 4
ESTIMATES = {"perfect channel knowledge": "perfect", "least-squares estimates": None}


def make_transmitter():
    configs = []
    for user in range(USERS):
        config = PUSCHConfig()
        config.carrier.subcarrier_spacing = 30
        config.carrier.n_size_grid = 2  # resource blocks
        config.tb.mcs_index = 24  # 64-QAM at a rate of 0.75
        config.dmrs.length = 2  # two pilot symbols hold eight ports
        config.dmrs.dmrs_port_set = [user]
        config.n_rnti = user + 1
        configs.append(config)
    return PUSCHTransmitter(configs)


def make_receivers(transmitter):
    streams = StreamManagement(np.ones((1, USERS)), 1)
    detectors = {
        "Sionna's LMMSE": None,
        'GBCD, init="zero"': GbcdOFDMDetector(transmitter.resource_grid, streams, BITS_PER_SYMBOL),
        'GBCD, init="lmmse"': GbcdOFDMDetector(transmitter.resource_grid, streams, BITS_PER_SYMBOL, init="lmmse"),
    }
    return {
        (knowledge, name): PUSCHReceiver(transmitter, channel_estimator=estimator, mimo_detector=detector)
        for knowledge, estimator in ESTIMATES.items()
        for name, detector in detectors.items()
    }


def count_errors(slots, snrs_db):
    """Transport blocks in error, by (channel knowledge, detector, SNR)."""
    transmitter = make_transmitter()
    receivers = make_receivers(transmitter)
    panel = AntennaArray(4, 8, "dual", "cross", "38.901", CARRIER_HZ, vertical_spacing=0.8, horizontal_spacing=0.5)
    handset = Antenna("single", "V", "omni", CARRIER_HZ)
    model = UMi(CARRIER_HZ, "low", handset, panel, "uplink", enable_pathloss=False, enable_shadow_fading=False)
    # Each user's channel is scaled to a mean power of 1, which stands for power control.
    draw_channel = GenerateOFDMChannel(model, transmitter.resource_grid, normalize_channel=True)
    apply_channel, errors = ApplyOFDMChannel(), Counter()
    for _ in range(slots // SLOTS_AT_ONCE):
        model.set_topology(*gen_single_sector_topology(SLOTS_AT_ONCE, USERS, "umi"))
        h, (x, bits) = draw_channel(SLOTS_AT_ONCE), transmitter(SLOTS_AT_ONCE)
        for snr_db in snrs_db:
            no = torch.tensor(USERS / 10 ** (snr_db / 10))  # the SNR is that of all users together, at one antenna
            y = apply_channel(x, h, no)
            for key, receiver in receivers.items():
                errors[*key, snr_db] += int((receiver(y, no, h) != bits).any(dim=-1).sum())
    return errors


def plot(errors, blocks, snrs_db, path):
    figure = Figure(figsize=(9, 3.6), layout="constrained")
    panels = dict(zip(ESTIMATES, figure.subplots(1, 2, sharey=True), strict=True))
    for knowledge, name in dict.fromkeys(key[:2] for key in errors):
        rates = [errors[knowledge, name, snr_db] / blocks or np.nan for snr_db in snrs_db]
        panels[knowledge].plot(snrs_db, rates, "o-", label=name)
    for knowledge, panel in panels.items():
        panel.set(title=knowledge.capitalize(), xlabel="SNR (dB)", ylim=(0.5 / blocks, 1.2), yscale="log")
        panel.grid(alpha=0.3)
    figure.axes[0].set_ylabel("Block error rate")
    figure.axes[0].legend()
    figure.savefig(path, dpi=110)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("out", type=Path, nargs="?", default="pusch.png", help="the plot; it must not exist")
    parser.add_argument("--slots", type=int, default=40, help=f"at each SNR; a multiple of {SLOTS_AT_ONCE}")
    parser.add_argument("--snr", type=float, nargs="+", default=[7, 10, 13, 16, 19, 25], help="in dB")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    if arguments.out.exists() or arguments.slots < 1 or arguments.slots % SLOTS_AT_ONCE:
        parser.error(f"{arguments.out} must not exist, and --slots must be a multiple of {SLOTS_AT_ONCE}")

    sionna.phy.config.seed = arguments.seed
    warnings.simplefilter("ignore", ConvergenceWarning)  # the plot is there to show what it warns of
    errors, blocks = count_errors(arguments.slots, arguments.snr), arguments.slots * USERS
    print(f"{f'Errors in {blocks} transport blocks, at SNRs in dB':48}", *(f"{snr_db:5g}" for snr_db in arguments.snr))
    for key in dict.fromkeys(key[:2] for key in errors):
        print(f"{', '.join(key):48}", *(f"{errors[*key, snr_db]:5}" for snr_db in arguments.snr))
    plot(errors, blocks, arguments.snr, arguments.out)
    return errors


if __name__ == "__main__":
    counted = main()
