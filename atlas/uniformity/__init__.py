"""How even atlases are, and how well formulas predict what people see."""
