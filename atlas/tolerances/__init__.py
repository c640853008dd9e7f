"""Production tolerances: what they are, checking against them, learning them, and sorting shades."""
