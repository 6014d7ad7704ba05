"""Outside programs: compilers, the build cache, Jinja and the EDA tools."""
