"""The Verilog lowering."""

from gbcd_hls.backends.rtl.project import LOAD_FILE, TOP, asic_files, probe_file, project_files, verilog_files

__all__ = ["LOAD_FILE", "TOP", "asic_files", "probe_file", "project_files", "verilog_files"]
