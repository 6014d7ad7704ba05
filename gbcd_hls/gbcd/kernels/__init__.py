"""The kernels of GBCD, a file a stage. `gbcd.description` joins them."""
