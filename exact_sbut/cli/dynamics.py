"""The model and the runs that the arguments describe."""

import re
from argparse import Namespace
from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any

from exact_sbut.cli.arguments import at_most_one, given, refuse
from exact_sbut.errors import InputError
from exact_sbut.models import Flow, Map, Model
from exact_sbut.models.model import ENDS, TIME, Formulas, NodeTypes
from exact_sbut.models.oscillators import SHIPPED
from exact_sbut.phrases import quoted


def model_and_weights(
    args: Namespace, node_types: Callable[[], NodeTypes], swept: Iterable[tuple[str, list[float]]] = ()
) -> tuple[Model, dict[str, float]]:
    """The model, and the values of --set that it does not use, which must be for symbolic weights."""
    at_most_one(args, "model", "map", "flow")
    if not given(args, "model", "map", "flow"):
        raise InputError("give the dynamics: --model NAME, such as optoelectronic, --map F or --flow F")
    pairs = [*(args.set or ()), *((name, points[0]) for name, points in swept)]
    for name, times in Counter(name for name, _ in pairs).items():
        if times > 1:
            raise InputError(f"{quoted(name)} is given a value twice, by --set or --sweep")
    values = dict(pairs)
    if args.model:
        own = ("interaction", "pair", "group", "layer_couplings", "variables", "period", "initial_range")
        refuse(args, "goes with --map or --flow; a shipped model has its own", *own)
        model = SHIPPED[args.model]()
    else:
        model = _own_model(args, values, node_types)
    model = model.with_parameters(**{name: x for name, x in values.items() if name in model.parameters})
    return model, {name: x for name, x in values.items() if name not in model.parameters}


def run_options(args: Namespace, model: Model) -> dict[str, Any]:
    """The options that a simulation shares with the exponents."""
    options = {
        name: getattr(args, name) for name in ("duration", "transient", "initial", "tolerance", "seed")
    }
    if args.initial and len(model.variables) == 1:
        options["initial"] = [x for row in args.initial for x in row]
    return options


def _own_model(args: Namespace, values: dict[str, float], node_types: Callable[[], NodeTypes]) -> Model:
    from exact_sbut.models.expressions import as_components

    kind, texts = (Map, args.map) if args.map is not None else (Flow, args.flow)
    option = f"--{kind.__name__.lower()}"
    if not given(args, "interaction", "pair", "group"):
        raise InputError(
            "give the coupling with --interaction, --pair or --group: a formula for each variable"
        )
    parts = [text.rpartition(":") for text in texts]
    own = {name.strip(): as_components(text, option) for name, _, text in parts}
    if len(own) < len(parts) or ("" in own and len(own) > 1):
        raise InputError(f"give {option} once, or once for each node type as TYPE: F")
    dimension = len(next(iter(own.values())))
    layers = [as_components(text, "--interaction") for text in args.interaction or ()]
    pairs = [as_components(text, "--pair") for text in args.pair or ()]
    groups = [as_components(text, "--group") for text in args.group or ()]
    for flag, vectors in (("--interaction", layers), ("--pair", pairs), ("--group", groups)):
        for size in {len(vector) for vector in vectors} - {dimension}:
            raise InputError(f"{flag} needs as many formulas as F has ({dimension}), not {size}")
    used, paired = (
        {str(symbol) for vector in vectors for part in vector for symbol in part.free_symbols}
        for vectors in ([*own.values(), *layers], pairs + groups)
    )
    parameters = {name: x for name, x in values.items() if name in used | paired}
    unknowns = used - set(parameters)
    unknowns |= {re.sub(f"_[{ENDS}]$", "", name) for name in paired - set(parameters)}
    unknowns = unknowns - {TIME} or unknowns
    if args.variables is None and (dimension > 1 or len(unknowns) != 1):
        raise InputError(
            f"name the variables in order with --variables, and give each parameter a value with --set "
            f"(the names with no value: {', '.join(sorted(unknowns)) or 'none'})"
        )
    F: Formulas | dict[str, Formulas] = own.get("") or dict(own)
    return kind(
        F,
        layers or None,
        args.variables if args.variables is not None else list(unknowns),
        parameters=parameters,
        period=args.period,
        initial_range=args.initial_range[0] if len(args.initial_range or ()) == 1 else args.initial_range,
        pair=pairs or None,
        group=groups or None,
        coupling=args.layer_couplings and args.layer_couplings.replace(",", " ").split(),
        node_types=None if "" in own else node_types(),
    )
