"""The exit codes."""

DONE = 0
REFUTED = 1
BAD_INPUT = 2
UNDECIDED = 3
# Python's own code for a crash is 1, which a script would take for a refutation.
CRASHED = 70
INTERRUPTED = 130


def of_form(finest: bool | None, method: str) -> int:
    """The three steps alone promise only a valid form, so they are done even where it may not be finest."""
    return DONE if finest or method == "jordan" else UNDECIDED
