"""The model that the arguments describe."""

from argparse import Namespace
from collections import Counter

from exact_sbut.cli.arguments import at_most_one, given, refuse
from exact_sbut.errors import InputError
from exact_sbut.models import Flow, Map, Model, Optoelectronic, Rossler
from exact_sbut.phrases import quoted


def model_and_weights(args: Namespace) -> tuple[Model, dict[str, float]]:
    """The model, and the values of --set that it does not use, which must be for symbolic weights."""
    at_most_one(args, "model", "map", "flow")
    if not given(args, "model", "map", "flow"):
        raise InputError("give the dynamics: --model optoelectronic, --model rossler, --map F or --flow F")
    values = _values(args)
    if args.model:
        own = ("interaction", "variables", "period", "initial_range")
        refuse(args, "goes with --map or --flow; a shipped model has its own", *own)
        model: Model = Optoelectronic() if args.model == "optoelectronic" else Rossler()
    else:
        model = _own_model(args, values)
    model = model.with_parameters(**{name: x for name, x in values.items() if name in model.parameters})
    return model, {name: x for name, x in values.items() if name not in model.parameters}


def _values(args: Namespace) -> dict[str, float]:
    pairs = list(args.set or ())
    if args.sweep:
        pairs.append((args.sweep[0], args.sweep[1][0]))
    for name, times in Counter(name for name, _ in pairs).items():
        if times > 1:
            raise InputError(f"{quoted(name)} is given a value twice, by --set or --sweep")
    return dict(pairs)


def _own_model(args: Namespace, values: dict[str, float]) -> Model:
    from exact_sbut.models.expressions import as_components

    kind, formula = (Map, args.map) if args.map is not None else (Flow, args.flow)
    if not args.interaction:
        raise InputError("give H with --interaction: a formula for each variable, with commas between")
    own = as_components(formula, f"--{kind.__name__.lower()}")
    layers = [as_components(text, "--interaction") for text in args.interaction]
    for layer in layers:
        if len(layer) != len(own):
            raise InputError(f"--interaction needs as many formulas as F has ({len(own)}), not {len(layer)}")
    used = {str(symbol) for vector in (own, *layers) for part in vector for symbol in part.free_symbols}
    parameters = {name: x for name, x in values.items() if name in used}
    if args.variables is None and (len(own) > 1 or len(used - set(parameters)) != 1):
        unknowns = ", ".join(sorted(used - set(parameters))) or "none"
        raise InputError(
            f"name the variables in order with --variables, and give each parameter a value with --set "
            f"(the names with no value: {unknowns})"
        )
    variables = args.variables if args.variables is not None else list(used - set(parameters))
    ranges = args.initial_range[0] if len(args.initial_range or ()) == 1 else args.initial_range
    return kind(own, layers, variables, parameters=parameters, period=args.period, initial_range=ranges)
