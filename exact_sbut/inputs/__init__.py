"""Python objects and text, turned into exact entries and matrices."""
