"""Plot the BOX denoiser and the posterior mean estimate (PME) for one real part of 64-QAM, as in docs/algorithm.md.

python examples/plot_denoisers.py docs/images/denoisers.png
"""

import argparse

import numpy as np
from matplotlib.figure import Figure

LEVELS = np.arange(-7, 8, 2)


def box(x: np.ndarray) -> np.ndarray:
    return np.clip(x, LEVELS[0], LEVELS[-1])


def exact_pme(x: np.ndarray, omega: float, beta: float) -> np.ndarray:
    """The mean of the levels a, each weighted by its likelihood exp(−ω (x − βa)²)."""
    weights = np.exp(-omega * (x[:, None] - beta * LEVELS) ** 2)
    return weights @ LEVELS / weights.sum(axis=1)


def piecewise_linear_pme(x: np.ndarray, rho: float, beta: float) -> np.ndarray:
    """A ramp of slope ρ between each two neighbouring levels."""
    midpoints = LEVELS[:-1] + 1
    return np.clip(rho * (x[:, None] - beta * midpoints), -1, 1).sum(axis=1)


def plot(path: str) -> None:
    x = np.linspace(-9.5, 9.5, 1901)
    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.subplots()
    axes.plot(x, box(x), color="#777777", label="BOX")
    axes.plot(x, piecewise_linear_pme(x, 2.5, 1), color="#0072b2", label="Piecewise-linear PME, ρ = 2.5, β = 1")
    axes.plot(x, exact_pme(x, 1.6, 1), "--", color="#d55e00", label="Exact PME, ω = 1.6, β = 1")
    axes.plot(LEVELS, LEVELS, "o", color="black", markersize=4, label="Levels of 64-QAM")
    axes.set(xlabel="Real part of the unconstrained estimate v", ylabel="Real part of the denoised estimate z")
    axes.set(xticks=LEVELS, yticks=LEVELS, xlim=(x[0], x[-1]))
    axes.grid(color="#e6e6e6")
    axes.legend(loc="upper left")
    figure.savefig(path, dpi=110)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file", help="the image to write")
    plot(parser.parse_args().file)
