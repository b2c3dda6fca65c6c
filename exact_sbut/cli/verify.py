"""exact-sbut verify"""

from argparse import Namespace

from exact_sbut.cli import exits, sources
from exact_sbut.cli.stopping import interruptible
from exact_sbut.cli.terminal import complain, say_result, stages
from exact_sbut.errors import InputError
from exact_sbut.files.matrices.formats import read_basis, read_set
from exact_sbut.inputs.assembly import check_sizes
from exact_sbut.phrases import counted, located


def run(args: Namespace) -> int:
    with interruptible(), stages() as progress:
        literal = bool(args.as_written)
        matrices, basis = sources.matrices(args), read_basis(args.basis, complain, as_written=literal)
        first = (args.files[0] if args.files else "the example", matrices[0])
        check_sizes([first, (args.basis, basis)])
        if args.blocks and sum(args.blocks) != basis.size:
            raise InputError(f"--blocks: the sizes add up to {sum(args.blocks)}, not to {basis.size}")
        claimed = args.transformed and read_set(args.transformed, "transformed", complain, as_written=literal)
        if claimed:
            check_sizes([first, (args.transformed[0], claimed[0])])
            if len(claimed) != len(matrices):
                found = counted(len(claimed), "matrix", "matrices")
                raise InputError(f"--transformed gives {found}, but the set has {len(matrices)}")

        from exact_sbut.verifier import verify

        options = sources.search_options(args) | {"recognize": args.recognize}
        with located(" with ".join(filter(None, (sources.source_name(args), args.basis)))):
            verdicts = verify(matrices, basis, args.blocks, transformed=claimed, progress=progress, **options)
    say_result(verdicts, json=args.json)
    return exits.REFUTED if verdicts.refuted else exits.UNDECIDED if verdicts.undecided else exits.DONE
