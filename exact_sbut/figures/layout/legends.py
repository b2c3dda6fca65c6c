"""Keys, notes and panel headings."""

from collections.abc import Callable, Iterable, Sequence

from exact_sbut.figures.layout.palette import GREY
from exact_sbut.figures.layout.scene import Disc, Page, Path, Scene, Shape, Text, beside, rows_of, stacked
from exact_sbut.tex.metrics import wrap

SMALL, NORMAL, HEADING = 7.0, 8.0, 9.0
GAP = 14.0


def label(content: str, size: float = SMALL, markup: bool = False) -> Scene:
    return Scene.around([Text(0, 0, content, size, "left", markup)])


def keyed(sample: Sequence[Shape], text: str) -> Scene:
    """A sample of a mark, and what it means."""
    return beside([Scene.around(sample), label(text)], 3)


def line_sample(colour: str, dash: tuple[float, ...], line: float) -> list[Shape]:
    return [Path(((0, 0), (16, 0)), colour, line, dash=dash)]


def cluster_key(names: Sequence[str], colours: Sequence[str], page: Page) -> list[Scene]:
    grey = [name for name, colour in zip(names, colours) if colour == GREY]
    items = [(page.name(name), colour) for name, colour in zip(names, colours) if colour != GREY]
    if grey:
        items.append((page.name(grey[0]) if len(grey) == 1 else f"{len(grey):,} other clusters", GREY))
    return [keyed([Disc(0, 0, 3, colour)], name) for name, colour in items]


def flowed(scenes: Iterable[Scene], width: float, gap: float = 9.0, level: float = 0.5) -> Scene:
    return stacked([beside(row, gap) for row in rows_of(scenes, width, gap)], 2, level)


def footer(key: Sequence[Scene], paragraphs: Iterable[Sequence[str]], width: float) -> Scene:
    """The key, and under it the notes. Short notes share a line."""
    notes = []
    for paragraph in paragraphs:
        lines = ("".join(line).replace("$$", "").strip() for line in wrap(paragraph, width / SMALL))
        notes.append(stacked([label(line, markup=True) for line in lines], 1.5, 0))
    return stacked([flowed(key, width), flowed(notes, width, GAP, 0)], 4)


def lettered(panels: Sequence[tuple[str, Scene]], width: float, pairs: bool = False) -> Scene:
    """Panels in rows, under their titles, and with letters if there are several.

    With ``pairs``, the panels after the first stay together in twos where the width allows.
    """
    units = [_headed(title, scene, k, len(panels)) for k, (title, scene) in enumerate(panels)]
    twos = [beside(two, GAP, 0) for two in zip(units[1::2], units[2::2])]
    if pairs and all(two.width <= width for two in twos):
        units = [units[0], *twos]
    return stacked([beside(row, GAP, 0) for row in rows_of(units, width, GAP)], 10)


def _headed(title: str, scene: Scene, index: int, count: int) -> Scene:
    letter = f"({chr(ord('a') + index % 26) * (index // 26 + 1)}) " if count > 1 else ""
    heading = Text(0, 0, letter + title, HEADING, "left", markup=True)
    # Headings share a baseline, whether or not they have a superscript.
    width = max(heading.extent.width, scene.width)
    shapes = [*Scene(0, 0, (heading,)).at(0, 0.8 * HEADING), *scene.at((width - scene.width) / 2, 17)]
    return Scene(width, scene.height + 17, tuple(shapes))


def thinned(
    labels: Iterable[Text], start: Callable[[Text], float], stop: Callable[[Text], float]
) -> list[Text]:
    """Those labels along an axis that keep clear of the last one kept."""
    kept: list[Text] = []
    for text in labels:
        if not kept or start(text) >= stop(kept[-1]):
            kept.append(text)
    return kept
