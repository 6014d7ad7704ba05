"""Draw channels from 16 users to a 128-antenna panel, with Sionna's models of 3GPP TR 38.901 at 3.5 GHz.

The file holds H (drops, subbands, antennas, users), path loss included. It needs the extra `sionna`.

    python examples/draw_3gpp_drops.py tr38901_umi.npz
    gbcd-hls bler --channel tr38901_umi.npz --power-control --qam 64 --rate 3/4 --snr 15:20 --init lmmse
    gbcd-hls studies --panel tr38901_umi.npz
"""

import argparse
from pathlib import Path

import numpy as np
import sionna.phy
from sionna.phy.channel import cir_to_ofdm_channel, gen_single_sector_topology, subcarrier_frequencies
from sionna.phy.channel.tr38901 import Antenna, AntennaArray, UMa, UMi

USERS = 16
CARRIER_HZ = 3.5e9
SUBBANDS, SUBBAND_HZ = 6, 16.38e6  # a carrier of 100 MHz
MODELS = {"umi": UMi, "uma": UMa}


def draw_drops(scenario, drops):
    panel = AntennaArray(8, 8, "dual", "cross", "38.901", CARRIER_HZ, vertical_spacing=0.8, horizontal_spacing=0.5)
    model = MODELS[scenario](CARRIER_HZ, "low", Antenna("single", "V", "omni", CARRIER_HZ), panel, "uplink")
    for _ in range(drops):
        model.set_topology(*gen_single_sector_topology(1, USERS, scenario))
        h = cir_to_ofdm_channel(subcarrier_frequencies(SUBBANDS, SUBBAND_HZ), *model(1, 1.0))
        # Sionna's axes are batch, station, its antenna, user, its antenna, time and frequency.
        yield h[0, 0, :, :, 0, 0].permute(2, 0, 1).numpy()


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("out", type=Path, help="a .npz file; it must not exist")
    parser.add_argument("--scenario", choices=MODELS, default="umi", help="urban microcell or macrocell")
    parser.add_argument("--drops", type=int, default=120)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    if arguments.out.exists() or arguments.out.suffix != ".npz" or arguments.drops < 1:
        parser.error(f"{arguments.out} must end in .npz and must not exist, and --drops must be at least 1")

    sionna.phy.config.seed = arguments.seed
    np.savez(arguments.out, H=list(draw_drops(arguments.scenario, arguments.drops)))
    print(f"Wrote {arguments.drops} drops to {arguments.out}")


if __name__ == "__main__":
    main()
