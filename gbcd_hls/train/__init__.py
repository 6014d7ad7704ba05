"""Training the denoiser by deep unfolding."""
