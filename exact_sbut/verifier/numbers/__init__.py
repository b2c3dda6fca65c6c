"""Arithmetic on entries as the user wrote them: exact in a small field, or else in balls."""
