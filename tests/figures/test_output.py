import os
import re
import subprocess
import sys
from xml.etree import ElementTree

import matplotlib
import pytest
from matplotlib.figure import Figure

import exact_sbut as sbut
from exact_sbut import figures
from exact_sbut.errors import InputError

SIGNATURES = {"pdf": b"%PDF", "svg": b"<?xml", "png": b"\x89PNG", "tex": b"% Needs"}


def python(code, **environment):
    done = subprocess.run(
        [sys.executable, "-c", code],
        env=os.environ | environment,
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def test_the_bytes_do_not_depend_on_the_process_the_date_or_the_style(case, tmp_path):
    code = f"""
import exact_sbut as sbut
from exact_sbut.networks.examples import example
net = sbut.analyze_network(example("circular-flow"))
for suffix in {list(SIGNATURES)}:
    sbut.figures.save_figure(net, {str(tmp_path / "there.")!r} + suffix)
"""
    python(code, PYTHONHASHSEED="7", SOURCE_DATE_EPOCH="86400")
    style = {"text.usetex": True, "font.weight": "bold", "savefig.bbox": "tight", "figure.facecolor": "red"}
    for suffix, signature in SIGNATURES.items():
        with matplotlib.rc_context(style):
            figures.save_figure(case("circular-flow"), tmp_path / f"here.{suffix}")
            assert matplotlib.rcParams["font.weight"] == "bold"
        content = (tmp_path / f"here.{suffix}").read_bytes()
        assert content.startswith(signature)
        assert content == (tmp_path / f"there.{suffix}").read_bytes()


def test_a_pdf_fits_the_column_and_embeds_its_fonts(case, tmp_path):
    figures.save_figure(case("radicals"), tmp_path / "a.PDF", width="single")
    content = (tmp_path / "a.PDF").read_bytes()
    assert float(re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", content)[1]) <= 3.375 * 72
    assert b"/FontFile2" in content
    assert b"/Type3" not in content and b"/Subtype /Image" not in content


def test_names_are_text_in_svg(case, tmp_path):
    figures.save_figure(case("hostile"), tmp_path / "a.svg")
    root = ElementTree.parse(tmp_path / "a.svg").getroot()
    texts = {element.text for element in root.iter("{http://www.w3.org/2000/svg}text")}
    assert {"a_b", "50%", "$x", "<b>", r"\input{x}", "$y$", "$1$%", "_a^b", "né[U+4E2D]&#"} <= texts


def test_tex_needs_no_matplotlib_and_the_rest_names_the_extra(tmp_path):
    code = f"""
import sys
sys.modules["matplotlib"] = None
import exact_sbut as sbut
from exact_sbut import figures
assert "sympy" not in sys.modules
d = sbut.decompose([[[1, 1], [1, 0]]])
figures.save_figure(d, {str(tmp_path / "a.tex")!r})
assert "sqrt" in figures.latex(d)
for call in (lambda: figures.save_figure(d, {str(tmp_path / "a.pdf")!r}), lambda: figures.plot(d)):
    try:
        call()
    except sbut.InputError as error:
        print(error)
"""
    lines = python(code).splitlines()
    assert len(lines) == 2 and all("plot extra" in line for line in lines)
    assert [path.name for path in tmp_path.iterdir()] == ["a.tex"]


def test_a_drawing_scales_with_the_axes_that_it_is_given(case):
    figure = Figure(figsize=(8, 3))
    ax, other = figure.subplots(1, 2)
    assert figures.plot(case("intertwined"), ax, kind="form") is ax
    sizes = []
    for factor in (1, 2):
        figure.set_size_inches(8 * factor, 3 * factor)
        figure.draw_without_rendering()
        sizes.append(ax.texts[0].get_fontsize())
    assert sizes[1] == pytest.approx(2 * sizes[0], rel=0.01)
    assert not other.texts


def test_new_axes_are_made_on_demand(case):
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    try:
        assert "block 0: 1×1" in [
            text.get_text() for text in figures.plot(case("one"), kind="hierarchy").texts
        ]
        assert len(figures.plot(case("sweep"))) == 2
        assert figures.plot(case("stability")).get_xlabel() == "class of transverse blocks"
    finally:
        pyplot.close("all")


def test_a_sweep_is_plotted_in_data_coordinates(case):
    sweep, figure = case("sweep"), Figure()
    given = figure.subplots(2)
    errors, exponents = figures.plot(sweep, given)
    assert [errors, exponents] == list(given)
    figure.draw_without_rendering()
    assert [text.get_text() for text in errors.get_legend().get_texts()] == ["_a^b", "$1$%", "{~}"]
    assert list(errors.lines[2].get_xdata()) == [7.5, 8.5, 9]
    assert list(errors.lines[2].get_ydata()) == [sweep.synchronization_errors[p][3] for p in (1, 2, 0)]
    assert list(exponents.lines[1].get_ydata()) == [sweep.exponents[p][1] for p in (1, 2, 0)]
    with pytest.raises(InputError, match="2 Matplotlib Axes"):
        figures.plot(sweep, errors)


@pytest.mark.parametrize(
    ("name", "file", "options", "message"),
    [
        ("one", "a.jpg", {}, "a.jpg: the name of a figure must end in .pdf, .svg, .png or .tex"),
        ("one", "missing/a.tex", {}, "cannot write the file"),
        ("one", "a.tex", {"kind": "network"}, "no figure 'network': its figures are panels, basis"),
        ("one", "a.tex", {"width": 3.4}, "from 200 to 2000 points, not 3.4"),
        ("one", "a.tex", {"width": float("nan")}, "not nan"),
        ("one", "a.tex", {"matrices": [1]}, "from 0 to 0, not [1]"),
        ("one", "a.tex", {"matrices": 0}, "from 0 to 0, not 0"),
        ("one", "a.tex", {"kind": "hierarchy", "matrices": [0]}, "no meaning"),
        ("one", "a.tex", {"stability": "stability"}, "only in the hierarchy of a network"),
        ("intertwined", "a.tex", {"stability": "stability"}, "belongs to another network"),
        ("intertwined", "a.tex", {"stability": "sweep"}, "not a Sweep"),
    ],
)
def test_a_bad_request_is_one_line_and_writes_nothing(case, tmp_path, name, file, options, message):
    options = {key: case(value) if key == "stability" else value for key, value in options.items()}
    with pytest.raises(InputError, match=re.escape(message)) as caught:
        figures.save_figure(case(name), tmp_path / file, **options)
    assert "\n" not in str(caught.value) and not list(tmp_path.iterdir())


def test_only_results_have_figures():
    with pytest.raises(InputError, match="no figure of a list"):
        figures.tikz([[1]])
    with pytest.raises(InputError, match="not list"):
        figures.latex([[1]])
    with pytest.raises(InputError, match="model must be"):
        figures.latex(sbut.decompose([[[1]]]), model=sbut.models.Rossler())
