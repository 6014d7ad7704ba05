"""`Detector`: checking and scaling the input, and choosing parameters and a back end."""
