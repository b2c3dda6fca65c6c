"""TikZ, compiled by a real TeX."""

import re
import string

import pytest

from exact_sbut import figures
from exact_sbut.figures.catalogue import scene_of
from exact_sbut.figures.layout.scene import Page, Text
from exact_sbut.tex.escaping import math_symbol, spelled, tex_can_print, tex_text
from exact_sbut.tex.metrics import markup_extent, plain_width

CLASSES = [r"\documentclass{article}", r"\documentclass[aps,reprint]{revtex4-2}"]


@pytest.mark.parametrize("documentclass", CLASSES)
def test_every_kind_compiles_and_fits_the_line(case, pdflatex, documentclass):
    pictures = [figures.tikz(case(name)) for name in ("hostile", "cubic", "symbolic", "stability", "sweep")]
    pictures.append(figures.tikz(case("circular-flow"), stability=case("stability")))
    pictures.append(figures.tikz(case("tree-30"), kind="pattern"))
    body = "".join(f"\\begin{{figure}}\\centering\n{text}\\end{{figure}}\\clearpage\n" for text in pictures)
    log = pdflatex(f"{documentclass}\\usepackage{{amsmath,tikz}}\\begin{{document}}\n{body}\\end{{document}}")
    assert "Overfull" not in log and "(7 pages" in log


def test_a_standalone_picture_is_one_page(case, pdflatex):
    assert "(1 page" in pdflatex(figures.tikz(case("layers"), kind="network", standalone=True))


def test_tex_sets_no_text_wider_than_the_room_left_for_it(case, pdflatex):
    page = Page(504, tex_can_print)
    names = ["hostile", "cubic", "degree-7", "symbolic", "radicals", "huge", "layers", "tree-200"]
    scenes = [scene_of(case(name), "panels", page, None, None) for name in names]
    scenes.append(scene_of(case("circular-flow"), "hierarchy", page, case("stability"), None))
    texts = {(s.content, s.markup) for scene in scenes for s in scene.shapes if isinstance(s, Text)}
    characters = string.punctuation + string.ascii_letters + "éÅçßøαΩ×−–—…"
    texts |= {(character * 10, False) for character in characters}
    texts |= {(f"${math_symbol('a' + character)}$", True) for character in characters}
    rooms = {
        (t if markup else tex_text(t)): markup_extent(t).width if markup else plain_width(t)
        for t, markup in sorted(texts)
    }
    body = "".join(f"\\sbox0{{{text}}}\\typeout{{WIDTH \\the\\wd0}}\n" for text in rooms)
    log = pdflatex(f"{CLASSES[0]}\\usepackage{{amsmath}}\\begin{{document}}\n{body}x\\end{{document}}")
    widths = [float(width) / 10 for width in re.findall(r"WIDTH ([\d.]+)pt", log)]
    assert len(widths) == len(rooms)
    assert not [
        (text, room, width)
        for (text, room), width in zip(rooms.items(), widths)
        if not 0 < width <= 1.02 * room
    ]


def test_no_character_of_a_name_reaches_tex_as_a_command():
    assert (
        tex_text(r"\input{x}^^5c--")
        == r"\textbackslash{}input\{x\}\textasciicircum{}\textasciicircum{}5c-{}-"
    )
    assert all(tex_text(chr(code)).isascii() for code in range(0x2200))
    assert spelled("a\x00\u202e\tb", tex_can_print) == "a[U+0000][U+202E] b"
    assert math_symbol(r"\x$") == r"\mathit{[U{+}005C]x[U{+}0024]}"
