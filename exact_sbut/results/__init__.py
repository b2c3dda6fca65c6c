"""Results: what the engine found, as SymPy, NumPy, text and JSON."""
