"""The object colour solid and the gamuts cut from it."""
