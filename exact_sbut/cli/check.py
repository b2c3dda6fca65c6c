"""exact-sbut check"""

from argparse import Namespace

from exact_sbut.checker.certificate import class_claims
from exact_sbut.cli import exits
from exact_sbut.cli.batch import sizes_in_short
from exact_sbut.cli.stopping import deadline, interruptible
from exact_sbut.cli.terminal import complain, say, say_json, stages
from exact_sbut.errors import CertificateError
from exact_sbut.files.certificates import Checked, check_file
from exact_sbut.phrases import counted, printable

_STAGE = "checking the certificate"
_HEADING = {"format": "exact-sbut-check", "version": 1}
_CLAIMS = {"finest": "Finest", "minimal_dependencies": "Fewest dependencies", "minimal_links": "Fewest links"}
_SUBJECTS = {
    "certificate": "the certificate is valid, for the matrices that it holds",
    "result": "the certificate is valid, and the result agrees with it",
    "network": "the certificate is valid, and the network, its clusters and its blocks agree with it",
}


def run(args: Namespace) -> int:
    try:
        with interruptible(), stages(_STAGE), deadline(args.time_limit, _STAGE):
            checked = check_file(args.file)
    except CertificateError as error:
        complain(f"{args.file}: rejected: {error}")
        if args.json:
            say_json({**_HEADING, "valid": False, "reason": str(error)})
        return exits.REFUTED
    if args.json:
        say_json(_as_data(checked))
    else:
        say(_as_text(args.file, checked))
    return exits.DONE


def _as_data(checked: Checked) -> dict[str, object]:
    claims = checked.claims
    return {
        **_HEADING,
        "valid": True,
        "kind": checked.kind,
        "field": claims.field,
        "block_sizes": list(claims.block_sizes),
        "links": sorted(map(list, claims.links)),
        **{key: getattr(claims, key) for key in _CLAIMS},
        **class_claims(claims.block_classes, claims.class_dependencies, claims.dependencies_lower_bound),
        "unchecked": list(checked.unchecked),
    }


def _as_text(name: str, checked: Checked) -> str:
    claims = checked.claims
    lines = [
        f"{name}: {_SUBJECTS[checked.kind]}",
        f"Block sizes over the {claims.field} numbers: {sizes_in_short(list(claims.block_sizes))}",
        f"Block upper triangular, with {counted(len(claims.links), 'link')}: proved",
        *(
            f"{title}: {'proved' if getattr(claims, key) else 'not claimed'}"
            for key, title in _CLAIMS.items()
        ),
    ]
    if claims.block_classes:
        reach = "" if claims.class_dependencies is None else ", and which reaches which"
        classes = counted(max(claims.block_classes) + 1, "class", "classes")
        lines.append(f"{classes} of isomorphic blocks{reach}: proved")
        if not claims.minimal_dependencies:
            lines.append(
                f"At least {counted(claims.dependencies_lower_bound, 'dependency', 'dependencies')}: proved"
            )
    if checked.unchecked:
        lines.append(f"Outside the certificate, so not checked: {', '.join(checked.unchecked)}")
    return "\n".join(map(printable, lines))
