"""A form as mathematics in a notebook."""

from exact_sbut.figures.typeset import notebook_math as notebook_math
