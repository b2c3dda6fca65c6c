"""Stage 4: a proof of each claim that the checker accepts, or the reason that there is none."""
