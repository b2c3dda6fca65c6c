"""exact-sbut network"""

from argparse import Namespace

from exact_sbut.cli import batch, exits, sources
from exact_sbut.cli.outputs import check_outputs, write_outputs
from exact_sbut.cli.terminal import say_result


def run(args: Namespace) -> int:
    if batch.is_wanted(args):
        return batch.run_networks(args)
    check_outputs(args)
    net = sources.analysis(args, sources.network(args))
    write_outputs(args, net)
    say_result(net, json=args.json)
    return exits.of_form(net.decomposition.finest, "auto")
