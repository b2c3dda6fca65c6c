"""The limits on input. Each is checked before the work that it bounds."""

MAX_SIZE = 1_000_000  # rows of a matrix
MAX_ENTRIES = 25_000_000  # stored entries of a matrix: 5,000 rows if it is dense
MAX_MATRICES = 100_000  # matrices in a set
MAX_FILE_BYTES = 2**30  # of a file, and of its contents once unpacked

MAX_ENTRY_LENGTH = 10_000_000  # characters in an entry
MAX_DIGITS = 100_000  # of a numerator or denominator, written out or reached by arithmetic
MAX_NESTING = 50  # brackets, signs and powers inside one another
MAX_DEGREE = 1_000  # of an entry in its symbols, of a CRootOf, and the denominator of an angle over pi
MAX_TERMS = 100_000  # of an entry once expanded in its symbols
MAX_ROOT_INDEX = 128  # the n of an nth root
MAX_ROOT_NESTING = 8  # roots inside one another
MAX_RADICAND_DIGITS = 2_000  # under a root, times its index less one: SymPy tries to factor these
MAX_REDUCIBLE_DEGREE = 12  # of a CRootOf whose polynomial factors: SymPy then isolates every root
