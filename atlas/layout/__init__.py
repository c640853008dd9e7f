"""Recipes, the layout that turns one into chips, and the atlas that results."""
