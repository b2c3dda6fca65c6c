"""Judging a basis that depends on the symbols, for their general values. See proofs/symbols.md."""
