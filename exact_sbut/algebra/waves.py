"""Which vectors are Fourier vectors, but for their length. This only chooses a scale, so floats may judge."""

import cmath
import math
from collections.abc import Sequence

from flint import acb, fmpq

from exact_sbut.algebra.cyclotomic import QUADRATIC_ORDERS

_NEAR = 1e-10


def wave_start(entries: Sequence[acb], order: int) -> fmpq | None:
    """The angle, in turns, whose cosine the first nonzero entry is in a Fourier vector of this direction.

    The entries' ratios lie in the field of the roots of unity of this order. In a Fourier vector they are all
    roots of unity, or all cosines. Any short vector of square roots might pass for one, so none does.
    """
    nonzero = [z for z in entries if not z.contains(0)]
    ratios, steps = [complex(z / nonzero[0]) for z in nonzero], 4 * order
    is_real = all(abs(z.imag) < _NEAR for z in ratios)
    if len(ratios) < (max(3 + is_real, order - 2) if order in QUADRATIC_ORDERS else 3):
        return None
    if not all(abs(z) < steps for z in ratios):
        return None

    def nearest(angle: float) -> float:
        return round(angle * steps / math.tau) * math.tau / steps

    def is_cosine(x: float) -> bool:
        return abs(math.cos(nearest(math.acos(max(-1, min(1, x))))) - x) < _NEAR

    if not is_real:
        return (
            fmpq(0) if all(abs(cmath.rect(1, nearest(cmath.phase(z))) - z) < _NEAR for z in ratios) else None
        )
    starts = ((fmpq(j, steps), math.cos(math.tau * j / steps)) for j in range(order))
    return next((turn for turn, first in starts if all(is_cosine(first * z.real) for z in ratios)), None)
