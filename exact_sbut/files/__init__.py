"""Reading files. `networks` builds on `matrices`, and both on `text`."""
