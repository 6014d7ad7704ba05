"""The search for the smallest design within an SNR loss. docs/explore.md has the method."""
