"""Nearest chips for samples, and the pairing of samples with standards."""
