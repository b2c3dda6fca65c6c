"""A network's analysis as mathematics in a notebook."""

from exact_sbut.figures.typeset import notebook_math as notebook_math
