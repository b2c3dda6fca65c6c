"""Stage 3: small vectors with the same zero blocks, written out as a form."""
