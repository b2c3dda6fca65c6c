"""A scene as a TikZ picture that needs no TikZ library."""

from exact_sbut.figures.layout.scene import Disc, Path, Point, Scene, Shape, Text
from exact_sbut.tex.escaping import tex_text
from exact_sbut.tex.pages import document, fitted

_ANCHORS = {"left": "base west", "center": "base", "right": "base east"}


def picture(scene: Scene, standalone: bool) -> str:
    """A fragment to input, or a document whose page is the size of the picture."""
    colours = sorted({colour for shape in scene.shapes for colour in _colours(shape) if colour})
    lines = [
        # Text is scaled from one size, so that it takes the same room in every document class.
        r"\begin{tikzpicture}[x=1bp, y=-1bp, line join=round, inner sep=0, outer sep=0,",
        r"  font=\normalfont\fontsize{10}{12}\selectfont]",
        *(rf"\definecolor{{{_name(colour)}}}{{HTML}}{{{colour[1:]}}}" for colour in colours),
        rf"\useasboundingbox (0,0) rectangle {_point((scene.width, scene.height))};",
        *(_shape(shape) for shape in scene.shapes if not isinstance(shape, Text)),
        *(_text(shape) for shape in scene.shapes if isinstance(shape, Text)),
        r"\end{tikzpicture}",
    ]
    body = "\n".join(lines)
    if standalone:
        return document("standalone", ["{amsmath,tikz}"], body)
    return f"% Needs \\usepackage{{amsmath,tikz}}.\n{fitted(body)}\n"


def _colours(shape: Shape) -> tuple[str | None, ...]:
    return (shape.colour,) if isinstance(shape, Text) else (shape.fill, shape.stroke)


def _name(colour: str) -> str:
    return "sbut" + colour[1:]


def _number(length: float) -> str:
    return f"{round(length, 2) + 0.0:g}"


def _point(point: Point) -> str:
    return f"({_number(point[0])},{_number(point[1])})"


def _shape(shape: Path | Disc) -> str:
    options = [f"fill={_name(shape.fill)}"] if shape.fill else []
    if shape.stroke:
        options += [f"draw={_name(shape.stroke)}", f"line width={_number(shape.line)}bp"]
    if isinstance(shape, Disc):
        return (
            rf"\path[{', '.join(options)}] {_point((shape.x, shape.y))} circle ({_number(shape.radius)}bp);"
        )
    if shape.dash:
        steps = (f"{('on', 'off')[k % 2]} {_number(step)}bp" for k, step in enumerate(shape.dash))
        options.append(f"dash pattern={' '.join(steps)}")
    first, *rest = map(_point, shape.points)
    if shape.curved:
        steps = (f".. controls {a} and {b} .. {end}" for a, b, end in zip(rest[::3], rest[1::3], rest[2::3]))
    else:
        steps = (f"-- {point}" for point in [*rest, *["cycle"] * shape.closed])
    route = "".join(("\n  " if k % 6 == 5 else " ") + step for k, step in enumerate(steps))
    return rf"\path[{', '.join(options)}] {first}{route};"


def _text(text: Text) -> str:
    options = [f"anchor={_ANCHORS[text.align]}", f"scale={text.size / 10:g}", f"text={_name(text.colour)}"]
    options += [f"rotate={_number(text.angle)}"] * bool(text.angle)
    content = text.content if text.markup else tex_text(text.content)
    return rf"\node[{', '.join(options)}] at {_point(text.anchor)} {{{content}}};"
