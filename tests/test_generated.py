from pathlib import Path

from gbcd_hls import Design
from gbcd_hls.gbcd.description import describe
from gbcd_hls.generate import design_files
from gbcd_hls.schedule import plan

FOLDER = Path(__file__).parents[1] / "generated/b128_u16"


def test_the_checked_in_design_is_not_stale():
    expected = design_files(plan(describe(Design())), None)
    paths = {path.relative_to(FOLDER).as_posix(): path for path in FOLDER.rglob("[!.]*") if path.is_file()}
    found = {name: path.read_text(encoding="utf-8") for name, path in paths.items() if "/build/" not in name}
    stale = sorted(name for name in expected | found if expected.get(name) != found.get(name))
    assert not stale, "run `gbcd-hls generate`, and commit the result"
