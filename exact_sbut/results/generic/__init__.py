"""A checked form whose basis depends on the symbols: its entries, its conditions, its text and its JSON."""
