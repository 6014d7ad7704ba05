"""An estimate of the core on standard cells: area, clock and power, before layout."""
