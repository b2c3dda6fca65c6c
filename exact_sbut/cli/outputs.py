"""The files that a command writes. They are checked before the work, and written before it prints."""

from __future__ import annotations

import os
from argparse import Namespace
from typing import TYPE_CHECKING, Any

from exact_sbut.cli.arguments import flag, refuse
from exact_sbut.cli.terminal import as_json
from exact_sbut.errors import InputError
from exact_sbut.phrases import quoted
from exact_sbut.writing import write_whole

if TYPE_CHECKING:
    from exact_sbut import Decomposition, NetworkAnalysis
    from exact_sbut.models import Model
    from exact_sbut.stability import Stability, Sweep

OUTPUTS = ("certificate", "csv", "latex", "figure")
STYLES = ("standalone", "figure_kind", "width")


def check_outputs(args: Namespace) -> None:
    """Refuse now what would otherwise fail, or destroy an input, after a long computation."""
    if args.figure is None:
        refuse(args, "needs --figure OUT", "figure_kind")
    if args.latex is None and args.figure is None:
        refuse(args, "needs --latex OUT or --figure OUT", "width")
    if args.latex is None and not (args.figure or "").lower().endswith(".tex"):
        refuse(args, "needs --latex OUT, or a --figure that ends in .tex", "standalone")
    inputs = [*args.files, *(vars(args).get("transformed") or ())]
    inputs += filter(None, map(vars(args).get, ("clusters", "node_types", "basis")))
    taken = dict.fromkeys(map(_identity, inputs), "an input")
    for name in OUTPUTS:
        if (path := vars(args).get(name)) is None:
            continue
        if _identity(path) in taken:
            raise InputError(f"{path}: {flag(name)} would overwrite {taken[_identity(path)]}")
        taken[_identity(path)] = f"the file of {flag(name)}"
        _check_place(path)
    if args.figure is not None:
        from exact_sbut.figures import check_figure_path

        check_figure_path(args.figure)
        if args.figure_kind not in (None, *(kinds := _figure_kinds(args))):
            raise InputError(f"--figure-kind: {quoted(args.figure_kind)} is not one of {', '.join(kinds)}")


def _figure_kinds(args: Namespace) -> list[str]:
    from exact_sbut.figures.catalogue import CHARTS, KINDS

    if vars(args).get("sweep"):
        return [kind for kind in CHARTS if kind != "errors" or args.simulate or args.quasistatic]
    more = {"network": ["network"], "stability": ["network", "exponents"]}.get(args.command, [])
    return [kind for kind in KINDS if kind not in (*CHARTS, "network")] + more


def _identity(path: str) -> object:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return os.path.abspath(path)
    return (status.st_dev, status.st_ino) if os.path.isfile(path) else object()


def _check_place(path: str) -> None:
    folder = os.path.dirname(path) or os.curdir
    if os.path.isdir(path):
        raise InputError(f"{path}: cannot write the file: it is a folder")
    if not os.path.isdir(folder):
        raise InputError(f"{path}: cannot write the file: there is no folder {folder}")
    if not os.access(path if os.path.exists(path) else folder, os.W_OK):
        raise InputError(f"{path}: cannot write the file: permission is denied")


def write_outputs(
    args: Namespace,
    result: Decomposition | NetworkAnalysis,
    model: Model | None = None,
    stability: Stability | None = None,
    sweep: Sweep | None = None,
) -> None:
    if args.certificate is not None:
        form: Any = getattr(result, "decomposition", result)
        write_whole(args.certificate, as_json(form.certificate()) + "\n")
    if sweep is not None and args.csv is not None:
        sweep.to_csv(args.csv)
    if args.latex is not None:
        from exact_sbut.figures import latex

        write_whole(args.latex, latex(result, standalone=args.standalone, model=model, width=args.width))
    if args.figure is not None:
        from exact_sbut.figures import save_figure

        save_figure(
            stability if stability and args.figure_kind == "exponents" else sweep or result,
            args.figure,
            kind=args.figure_kind,
            stability=stability if args.figure_kind in (None, "hierarchy") else None,
            width=args.width,
            standalone=args.standalone and args.figure.lower().endswith(".tex"),
        )
