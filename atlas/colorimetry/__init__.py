"""Conditions, spectra to XYZ, coordinate systems and samples. XYZ is on 0-100, reflectance on 0-1."""
