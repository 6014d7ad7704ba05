"""Describing a board, loading it, and talking to it."""
