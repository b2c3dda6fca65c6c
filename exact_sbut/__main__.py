"""``python -m exact_sbut`` is the command ``exact-sbut``."""

from exact_sbut.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
