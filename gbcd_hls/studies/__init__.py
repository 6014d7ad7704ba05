"""The paper's studies on the built-in channels: the simulations, their figures, and a verdict on each claim."""
