"""Exact numbers, matrices over the rationals, number fields and primes, on python-flint."""
