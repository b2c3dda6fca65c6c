"""The stage as a whole: summands first, then the dependencies and the links inside each."""

from exact_sbut.engine.basis.orbits import in_order
from exact_sbut.engine.basis.small_entries import tidy
from exact_sbut.engine.blocks.series import Series
from exact_sbut.engine.coupling.dependencies import fewest_dependencies
from exact_sbut.engine.coupling.linear_moves import thin
from exact_sbut.engine.coupling.link_search import fewest_links
from exact_sbut.engine.coupling.summands import has_repeats
from exact_sbut.engine.frame import Block


def least_coupled(series: Series, blocks: list[Block]) -> list[Block]:
    """From simple blocks in triangular order to the fewest dependencies, then links, then small entries."""
    frame, work = series.frame, series.work
    work.stage("removing dependencies")
    groups = fewest_dependencies(series, blocks)
    work.stage("removing links")
    for group in groups:
        tidy(frame, group, work)
        if len(group) > 2 and group[-1].chain is not group[0]:
            thin(frame, group, has_repeats(frame, group), work)
            for summand in frame.summands(group):
                fewest_links(frame, summand, has_repeats(frame, summand), work)
            tidy(frame, group, work)
    return in_order(frame, [block for group in groups for block in group])
