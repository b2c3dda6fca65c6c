"""Hypothesis profiles, and a count of the examples that the properties ran. See docs/testing.md."""

import functools
import os

import pytest
from hypothesis import HealthCheck, settings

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
    """Count the examples that reach the end of a property. Those that it discards do not count."""
    handle = getattr(getattr(item, "obj", None), "hypothesis", None)
    if handle is None or item.path.parent.name != "properties":
        return (yield)
    test, passed = handle.inner_test, 0

    @functools.wraps(test)
    def counted(*args, **kwargs):
        nonlocal passed
        test(*args, **kwargs)
        passed += 1

    handle.inner_test = counted
    try:
        return (yield)
    finally:
        handle.inner_test = test
        item.user_properties.append(("examples", passed))


def pytest_terminal_summary(terminalreporter):
    reports = terminalreporter.stats.get("passed", [])
    counts = [count for report in reports for key, count in report.user_properties if key == "examples"]
    if counts:
        terminalreporter.write_line(f"{len(counts)} properties held on {sum(counts):,} examples")
