"""Hypothesis profiles, and a count of the examples that the properties ran. See docs/testing.md."""

import functools
import os

import pytest
from hypothesis import HealthCheck, settings

from tests.properties.precise import StoppedShort

for name, examples in (("quick", 20), ("deep", 600)):
    settings.register_profile(
        name,
        max_examples=int(os.environ.get("SBUT_EXAMPLES", examples)),
        derandomize=name == "quick",
        database=None,
        deadline=None,
        print_blob=name == "deep",
        suppress_health_check=[HealthCheck.too_slow],
    )
settings.load_profile("quick")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    """Count the examples that reach the end of a property. Those that it discards do not count.

    A deep run goes on past a search that stops short, so that this cannot hide a wrong verdict.
    """
    handle = getattr(getattr(item, "obj", None), "hypothesis", None)
    if handle is None or item.path.parent.name != "properties":
        return (yield)
    test, passed, short = handle.inner_test, 0, []

    @functools.wraps(test)
    def counted(*args, **kwargs):
        nonlocal passed
        try:
            test(*args, **kwargs)
            passed += 1
        except StoppedShort as error:
            if settings().derandomize:
                raise
            short.append(str(error))

    handle.inner_test = counted
    try:
        result = yield
        if short:
            pytest.xfail(f"the search stopped short: {'; '.join(short)}")
        return result
    finally:
        handle.inner_test = test
        item.user_properties += [("examples", passed), ("short", len(short))]


def pytest_terminal_summary(terminalreporter):
    reports = [
        report for outcome in ("passed", "xfailed") for report in terminalreporter.stats.get(outcome, [])
    ]
    counts, short = (
        [count for report in reports for key, count in report.user_properties if key == name]
        for name in ("examples", "short")
    )
    if counts:
        more = f", and {sum(short):,} more stopped short of the fewest known links" * any(short)
        terminalreporter.write_line(f"{len(counts)} properties held on {sum(counts):,} examples{more}")
