"""Co-simulation and its stimuli."""
