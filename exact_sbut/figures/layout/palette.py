"""Colours that stay distinct under colour blindness: the schemes of Okabe and Ito, and of Paul Tol."""

from collections.abc import Sequence

_OKABE_ITO = {
    "blue": "#0072B2",
    "pink": "#CC79A7",
    "orange": "#E69F00",
    "green": "#009E73",
    "cyan": "#56B4E9",
    "red": "#D55E00",
    "yellow": "#F0E442",
}
_TOL_MUTED = (
    "#332288",
    "#CC6677",
    "#DDCC77",
    "#117733",
    "#88CCEE",
    "#882255",
    "#44AA99",
    "#999933",
    "#AA4499",
)

WHITE, PALE, GREY, DARK = "#FFFFFF", "#E4E4E4", "#9A9A9A", "#444444"
LINK = _OKABE_ITO["red"]
STATUS = {
    "stable": _OKABE_ITO["blue"],
    "unstable": _OKABE_ITO["red"],
    "inherited": _OKABE_ITO["yellow"],
    "marginal": GREY,
}
STATUS_WORDS = {status: status for status in STATUS} | {"inherited": "inherits instability"}
DASHES: tuple[tuple[float, ...], ...] = ((), (4, 2), (1, 1.5), (5, 1.5, 1, 1.5), (2, 2), (7, 2))


def cluster_colours(names: Sequence[str], sizes: Sequence[int]) -> list[str]:
    """A colour for each cluster: its own if it is named after one, and grey for the smallest of many."""
    few = [colour for colour in _OKABE_ITO.values() if colour != LINK]
    chosen = {k: _OKABE_ITO[name.lower()] for k, name in enumerate(names) if name.lower() in _OKABE_ITO}
    chosen = {k: colour for colour, k in {colour: k for k, colour in chosen.items()}.items()}
    scheme = few if chosen or len(names) <= len(few) else _TOL_MUTED
    free = [colour for colour in scheme if colour not in chosen.values()]
    others = sorted((k for k in range(len(names)) if k not in chosen), key=lambda k: -sizes[k])
    chosen.update(zip(sorted(others[: len(free)]), free))
    return [chosen.get(k, GREY) for k in range(len(names))]


def tint(colour: str, strength: float) -> str:
    """The colour mixed with white. Journals often refuse transparency."""
    return "#" + "".join(f"{round(255 - (255 - part) * strength):02X}" for part in bytes.fromhex(colour[1:]))


def ink_on(colour: str) -> str:
    """Black or white, whichever reads better on the colour."""
    red, green, blue = bytes.fromhex(colour[1:])
    return WHITE if 0.299 * red + 0.587 * green + 0.114 * blue < 125 else "#000000"
