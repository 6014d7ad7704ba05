"""Array, YAML and output files."""
