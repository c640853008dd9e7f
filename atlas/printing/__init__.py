"""A printed copy as an instrument: its measuring chart, its certificate and its correction."""
