import math
from dataclasses import replace

import pytest

from exact_sbut import figures
from exact_sbut.errors import InputError
from exact_sbut.figures.charts import Chart, Series, exponent_chart
from exact_sbut.figures.plots import plots
from exact_sbut.figures.scene import Disc, Page, Path, Text

PAGE = Page(243, str.isprintable)


@pytest.mark.parametrize(
    ("start", "step", "size"), [(7, 1, 1), (1e-9, 1e-9, 1e-12), (-5e8, 3e8, 4e9), (1, 1e-6, 1)]
)
def test_a_curve_read_against_the_ticks_gives_its_data(start, step, size):
    xs, ys = [start + k * step for k in range(4)], [-size, 2 * size, 0.5 * size, size]
    scene = plots([Chart("x", "y", [Series("s", "#123456", (), xs, ys, [0] * 4)])], PAGE)
    (curve,) = [
        s for s in scene.shapes if isinstance(s, Path) and s.stroke == "#123456" and len(s.points) == 4
    ]
    ticks = [s for s in scene.shapes if isinstance(s, Text) and s.content[-1].isdigit()]
    for axis, align, data in ((0, "center", xs), (1, "right", ys)):
        marks = [((t.x, t.y)[axis], float(t.content.replace("−", "-"))) for t in ticks if t.align == align]
        (a, low), (b, high) = marks[0], marks[-1]
        read = [low + (point[axis] - a) / (b - a) * (high - low) for point in curve.points]
        assert read == pytest.approx(data, rel=0, abs=1e-6 * (high - low))
    assert scene.width <= PAGE.width


def test_values_that_are_not_finite_leave_gaps():
    ys = [1.0, 2.0, math.nan, 3.0, -math.inf]
    scene = plots([Chart("x", "y", [Series("s", "#123456", (), range(5), ys, [math.inf] * 5)])], PAGE)
    assert sum(isinstance(shape, Disc) for shape in scene.shapes) == 1
    assert all(math.isfinite(x + y) for shape in scene.shapes for x, y in getattr(shape, "points", ()))


def test_failed_points_are_reported(case):
    sweep = case("sweep")
    assert "failed" not in figures.tikz(sweep)
    assert "Points that failed" in figures.tikz(replace(sweep, results=(None, *sweep.results[1:])))


def test_many_blocks_never_hide_the_largest_exponent(case):
    sweep = case("tree-sweep")
    series = exponent_chart(sweep, PAGE).series
    assert len(series) <= 8 < len(sweep.blocks)
    assert [max(ys) for ys in zip(*(s.ys for s in series))] == [max(sweep.exponents[p]) for p in (1, 2, 0)]


def test_a_sweep_with_no_simulation_has_one_panel(case):
    sweep = replace(case("sweep"), synchronization_errors=None)
    assert "synchronization error" in figures.tikz(case("sweep"))
    assert figures.tikz(sweep) == figures.tikz(sweep, kind="exponents")
    with pytest.raises(InputError, match="simulate=True"):
        figures.tikz(sweep, kind="errors")
