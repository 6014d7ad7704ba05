"""Everything that `generate` writes for a design."""

from gbcd_hls.backends.hls import bench_files, hls_files
from gbcd_hls.backends.numpy.engine import GoldenEngine
from gbcd_hls.backends.rtl import project_files
from gbcd_hls.detector.denoisers import open_table
from gbcd_hls.gbcd.design_file import design_and_table
from gbcd_hls.gbcd.parameters import ParameterTable
from gbcd_hls.schedule import Schedule
from gbcd_hls.verify.packets import bench_packets
from gbcd_hls.verify.stimuli import portable_blocks

_BENCH_VECTORS = 3  # a block; few, since people keep the output under version control


def design_files(schedule: Schedule, table: ParameterTable | None) -> dict[str, str]:
    """Text by relative path, the same on every machine. `table` is the user's own, if there is one."""
    design = schedule.design
    blocks = portable_blocks(design, _BENCH_VECTORS)
    expected = GoldenEngine(schedule.description).run(blocks)
    files = _inside("hls", hls_files(schedule) | bench_files(schedule, blocks, expected))
    held = open_table(design, table)
    files |= _inside("rtl", project_files(schedule, held, *bench_packets(schedule, held, blocks)))
    return files | design_and_table(schedule.recorded_design, table)


def _inside(folder: str, files: dict[str, str]) -> dict[str, str]:
    return {f"{folder}/{name}": text for name, text in files.items()}
