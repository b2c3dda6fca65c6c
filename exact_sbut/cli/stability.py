"""exact-sbut stability"""

from argparse import Namespace
from typing import Any

from exact_sbut.cli import batch, exits, sources
from exact_sbut.cli.arguments import refuse
from exact_sbut.cli.dynamics import model_and_weights
from exact_sbut.cli.outputs import check_outputs, write_outputs
from exact_sbut.cli.stopping import deadline
from exact_sbut.cli.terminal import say, say_json
from exact_sbut.errors import InputError
from exact_sbut.models import Model
from exact_sbut.networks.analysis import NetworkAnalysis
from exact_sbut.networks.network import Network
from exact_sbut.phrases import braced, counted, listed, quoted, shown
from exact_sbut.stability import Simulation, Stability, Sweep

SHOWN_CLUSTERS = 12


def run(args: Namespace) -> int:
    model, weights = model_and_weights(args)
    names = ("duration", "transient", "initial", "tolerance", "seed")
    settings = {name: getattr(args, name) for name in names} | {"values": weights}
    if args.initial and len(model.variables) == 1:
        settings["initial"] = [x for row in args.initial for x in row]
    if args.sweep is None:
        refuse(args, "needs --sweep", "csv", "quasistatic")
        if batch.is_wanted(args):
            refuse(args, "does not apply to a batch", "simulate", "equations")
            return batch.run_networks(args, model=model, stability=settings | {"runs": args.runs})
    else:
        refuse(args, "does not apply to a sweep", "batch", "brief")
        if len(args.files) > 1:
            raise InputError(f"a sweep is over one network, not {len(args.files)}")
    check_outputs(args)
    graph = sources.network(args)
    _check_names(graph, model, weights, {name for name, _ in args.set or ()})
    net = sources.analysis(args, graph)
    with deadline(args.time_limit, "estimating the exponents"):
        result, simulation = _estimate(args, net, model, settings)
    if isinstance(result, Sweep):
        write_outputs(args, net, model, sweep=result)
    else:
        write_outputs(args, net, model, stability=result)
    _report(args, net, model, result, simulation)
    return exits.of_form(net.decomposition.finest, "auto")


def _check_names(graph: Network, model: Model, weights: dict[str, float], fixed: set[str]) -> None:
    """Before any work: each value must be for one thing, and each symbolic weight must have a value."""
    entries = {entry for matrix in graph.adjacency for entry in matrix.entries.values()}
    symbols = {str(symbol) for entry in entries for symbol in getattr(entry, "free_symbols", ())}
    for name in sorted(symbols & model.parameters.keys()):
        raise InputError(f"{quoted(name)} is both a parameter of the model and a weight: rename one of them")
    for name in sorted(weights.keys() - symbols):
        known = listed([*model.parameters, *sorted(symbols)], 20)
        option = "--set" if name in fixed else "--sweep"
        raise InputError(f"{option}: there is no parameter or weight {quoted(name)}, only {known}")
    if missing := sorted(symbols - weights.keys()):
        raise InputError(f"the weights need a value for {listed(missing)}: give --set NAME=NUMBER")


def _estimate(
    args: Namespace, net: NetworkAnalysis, model: Model, settings: dict[str, Any]
) -> tuple[Stability | Sweep, Simulation | None]:
    """A sweep holds its own simulations."""
    if args.sweep:
        name, points = args.sweep
        options = {"simulate": args.simulate, "quasistatic": args.quasistatic, **batch.place(args)}
        return net.sweep(model, name, points, runs=args.runs, **options, **settings), None
    result = net.stability(model, runs=args.runs, **settings)
    return result, net.simulate(model, **settings) if args.simulate else None


def _report(
    args: Namespace,
    net: NetworkAnalysis,
    model: Model,
    result: Stability | Sweep,
    simulation: Simulation | None,
) -> None:
    equations = net.variational_equations(model) if args.equations else ()
    if args.json:
        clusters = [[n if isinstance(n, int) else str(n) for n in nodes] for nodes in net.clusters]
        data = result.to_dict() | {
            "reading": list(net.reading),
            "coupling": net.coupling,
            "clusters": clusters,
        }
        if simulation:
            data["simulation"] = simulation.to_dict()
        if equations:
            data["equations"] = [equation.to_dict() for equation in equations]
        say_json(data)
        return
    blocks = [f"Block {e.block} ({'transverse' if e.transverse else 'parallel'}):\n{e}" for e in equations]
    say("\n\n".join(map(str, [_heading(net), *blocks, result, *([simulation] if simulation else [])])))


def _heading(net: NetworkAnalysis) -> str:
    """How the network was read, and which nodes the names of the clusters stand for."""
    shared = [(name, nodes) for name, nodes in zip(net.cluster_names, net.clusters) if len(nodes) > 1]
    lines = [
        f"Read as: {'; '.join(net.reading)}.",
        f"{counted(len(net.nodes), 'node')} with {net.coupling} coupling, "
        f"in {counted(len(net.clusters), 'cluster')} ({net.cluster_origin})",
        *(f"  {shown(name)}: {braced(nodes)}" for name, nodes in shared[:SHOWN_CLUSTERS]),
    ]
    if len(shared) > SHOWN_CLUSTERS:
        lines.append(f"  and {len(shared) - SHOWN_CLUSTERS:,} more of two or more nodes, which --json lists")
    return "\n".join(lines)
