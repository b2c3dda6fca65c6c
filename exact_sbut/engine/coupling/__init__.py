"""Stage 2: the same blocks with the fewest dependencies, and then the fewest links, that can be found."""
