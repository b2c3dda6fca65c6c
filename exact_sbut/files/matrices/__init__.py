"""Files of matrices. `formats` tells which kind a file is, and each kind has a reader beside it."""
