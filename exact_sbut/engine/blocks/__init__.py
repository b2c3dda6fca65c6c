"""Stage 1: simple diagonal blocks in triangular order, by the Jordan engine and the MeatAxe."""
