"""Places a netlist's DSPs and block RAMs, so that nextpnr has only the logic left to place.

nextpnr puts each such block on any free site near where it wants it. In a part that is nearly out of DSPs that is a
random site, and the wires become too long to route.

Here nets are springs, and logic is free to settle between the blocks. Eliminating it leaves a small matrix of
stiffnesses from block to block, on which the assignment of blocks to sites is annealed.
"""

import json
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.optimize import linear_sum_assignment
from scipy.sparse.linalg import splu
from threadpoolctl import threadpool_limits

from gbcd_hls.board.families import Site
from gbcd_hls.errors import ToolError

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Cells = Mapping[str, Mapping[str, Any]]
"""By name, as in Yosys's JSON."""

_WIDEST_NET = 200  # cells. A clock or a reset goes everywhere, wherever the blocks are
_FIRST_LENGTH, _LOGIC_SIZE = 10, 4  # in tiles: of every wire before any is known, and the least that counts
_STARTS = 8
_ROUNDS = [(1000, 150), (100, 40), (100, 40), (100, 40)]  # the first temperature, and the sweeps
_COOLING = 300  # within a round
_FORBIDDEN = 1e12


def pin_blocks(netlist: Path, top: str, sites: Sequence[Site], seed: int) -> None:
    """Give the blocks in Yosys's JSON file the attribute that holds nextpnr to a site."""
    try:
        design = json.loads(netlist.read_bytes())
        cells = design["modules"][top]["cells"]
    except (ValueError, LookupError) as error:
        raise ToolError(f"Yosys left no netlist of {top} in {netlist}") from error
    for name, site in place_blocks(cells, sites, seed).items():
        cells[name]["attributes"]["BEL"] = f"X{site.x}/Y{site.y}/{site.name}"
    netlist.write_text(json.dumps(design), encoding="utf-8")


def place_blocks(cells: Cells, sites: Sequence[Site], seed: int) -> dict[str, Site]:
    """A site for each cell of the sites' types. If there are too few, nothing is placed: nextpnr reports that."""
    available = Counter(site.cell_type for site in sites)
    blocks = [name for name, cell in cells.items() if cell["type"] in available]
    if not blocks or Counter(cells[name]["type"] for name in blocks) - available:
        return {}
    suits = np.array([[cells[name]["type"] == site.cell_type for site in sites] for name in blocks])
    springs, rng = _Springs(cells, blocks), np.random.default_rng(seed)
    grid = _Grid(np.array([(site.x, site.y) for site in sites], np.float64), np.where(suits, 0, _FORBIDDEN))
    with threadpool_limits(1):  # so that the result does not depend on the number of cores
        stiffness = springs.between_blocks()
        starts = (grid.unfold(stiffness, rng) for _ in range(_STARTS))
        chosen = min(starts, key=lambda start: grid.energy(stiffness, start))
        for temperature, sweeps in _ROUNDS:
            chosen = grid.anneal(stiffness, chosen, np.geomspace(temperature, temperature / _COOLING, sweeps), rng)
            springs.relax(grid.points[chosen])
            stiffness = springs.between_blocks()
    return {name: sites[index] for name, index in zip(blocks, chosen, strict=True)}


class _Springs:
    """The nodes are the blocks, the other cells, and a hub for each net."""

    def __init__(self, cells: Cells, blocks: Sequence[str]) -> None:
        names = dict.fromkeys([*blocks, *cells])
        on_net = defaultdict(set)
        for node, name in enumerate(names):
            for bits in cells[name]["connections"].values():
                for bit in bits:
                    if isinstance(bit, int):  # and not a constant
                        on_net[bit].add(node)
        nets = [sorted(nodes) for nodes in on_net.values() if 1 < len(nodes) <= _WIDEST_NET]
        sizes = np.array([len(net) for net in nets], np.intp)
        self.blocks, self.nodes = len(blocks), len(names) + len(nets)
        self.ends = np.array([node for net in nets for node in net], np.intp)
        self.hubs = len(names) + np.repeat(np.arange(len(nets)), sizes)
        self.weights = np.repeat(np.sqrt(2 / sizes), sizes)  # a tree through n points is about √n long
        self._set_lengths(np.full(len(self.ends), _FIRST_LENGTH / 2))

    def _set_lengths(self, lengths: Floats) -> None:
        """With a stiffness of 1/length, the springs' energy is the length of the wires."""
        n = self.blocks
        joins = sparse.coo_array((self.weights / lengths, (self.ends, self.hubs)), shape=(self.nodes,) * 2).tocsc()
        joins = joins + joins.T
        # The small term holds logic that is joined to no block.
        self._laplacian = (sparse.diags_array(joins.sum(axis=0) + 1e-9) - joins).tocsc()
        symmetric = {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 0, "options": {"SymmetricMode": True}}
        self._following = -splu(self._laplacian[n:, n:], **symmetric).solve(self._laplacian[n:, :n].toarray())

    def between_blocks(self) -> Floats:
        """The Laplacian's Schur complement."""
        n = self.blocks
        return np.asarray(self._laplacian[:n, :n].toarray() + self._laplacian[:n, n:] @ self._following)

    def relax(self, block_points: Floats) -> None:
        """Let the logic settle between the blocks, and take the lengths from there."""
        points = np.vstack([block_points, self._following @ block_points])
        self._set_lengths(np.abs(points[self.ends] - points[self.hubs]).sum(axis=1) + _LOGIC_SIZE / 2)


class _Grid:
    """The sites. An assignment lists the index of each block's site."""

    def __init__(self, points: Floats, penalties: Floats) -> None:
        self.points, self.penalties = points, penalties
        self.squared_distances = np.abs(points[:, None] - points).sum(axis=2) ** 2

    def energy(self, stiffness: Floats, chosen: Indices) -> float:
        return float((self.points[chosen] * (stiffness @ self.points[chosen])).sum())

    def nearest(self, wanted: Floats) -> Indices:
        costs = ((wanted[:, None] - self.points) ** 2).sum(axis=2) + self.penalties
        return np.asarray(linear_sum_assignment(costs)[1])

    def unfold(self, stiffness: Floats, rng: np.random.Generator) -> Indices:
        """Tie the blocks ever more tightly to their sites, so that the coarse shape settles before the detail."""
        values, modes = np.linalg.eigh(stiffness)
        chosen = self.nearest(rng.choice(self.points, len(values)))
        for tie in np.geomspace(5e-3, 1, 60) * max(values[-1], 1):
            chosen = self.nearest(modes * (tie / (values + tie)) @ (modes.T @ self.points[chosen]))
        return chosen

    def anneal(self, stiffness: Floats, chosen: Indices, temperatures: Floats, rng: np.random.Generator) -> Indices:
        """Each block in turn draws a site by the change in energy, and swaps with whatever is there."""
        vacant, sites, distances = len(chosen), np.arange(len(self.points)), self.squared_distances
        pulls = np.pad(np.diag(np.diag(stiffness)) - stiffness, (0, 1))  # `vacant` is a block that nothing pulls
        holder = np.full(len(sites), vacant)
        holder[chosen] = np.arange(vacant)
        energy_at = pulls[:, :vacant] @ distances[chosen]  # of each block at each site, if the others stay
        chosen = np.append(chosen, 0)
        for temperature in temperatures:
            for block in range(vacant):
                old = chosen[block]
                change = energy_at[block] + energy_at[holder, old] - energy_at[holder, sites] + self.penalties[block]
                change += 2 * pulls[block, holder] * distances[old]  # two that swap stay as far apart as they were
                new = np.argmin(change - temperature * rng.gumbel(size=len(sites)))
                if new != old:
                    other = holder[new]
                    energy_at += np.outer(pulls[block] - pulls[other], distances[new] - distances[old])
                    holder[old], holder[new], chosen[block], chosen[other] = other, block, new, old
        return chosen[:vacant]
