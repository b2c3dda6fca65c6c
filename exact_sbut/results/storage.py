"""Results and certificates as JSON data. The formats are in docs/formats.md."""

import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar

from flint import fmpq

from exact_sbut.checker import certificate as certificates
from exact_sbut.checker.form import Form, Pair, write_sparse
from exact_sbut.checker.roots import Box
from exact_sbut.checker.rules import integer, require
from exact_sbut.checker.shapes import Certificate, ClassClaims, Triples
from exact_sbut.errors import CertificateError, InputError
from exact_sbut.inputs.rounding import Rounding
from exact_sbut.phrases import shown
from exact_sbut.results.checked import CheckedForm
from exact_sbut.results.evidence import Evidence
from exact_sbut.results.stored_family import read_family, stored_family
from exact_sbut.results.text import Writer, in_first_spelling

Result = TypeVar("Result", bound=CheckedForm)

FORMAT = "exact-sbut result"
VERSION = 2
# Larger matrices are stored by their nonzero entries, and roots of a higher degree by name.
MAX_DENSE = 40
MAX_INLINE_DEGREE = 8
# Past this many terms T and the forms are left to the certificate, which holds conjugate blocks once.
MAX_TERMS = 200_000
# The closure of the links is left out past this many blocks.
MAX_BLOCKS = 300
CLAIMS = ("finest", "minimal_dependencies", "minimal_links")


def _texts(numbers: Iterable[fmpq]) -> list[str]:
    return [str(x) for x in numbers]


def _box(box: Box) -> list[str]:
    return _texts((box.re, box.im, box.radius))


def class_claims(evidence: Evidence) -> ClassClaims:
    reached, bound = evidence.class_dependencies, evidence.dependencies_lower_bound
    return certificates.class_claims(evidence.block_classes, reached, bound)


def certificate(result: CheckedForm) -> Certificate:
    form, family, evidence = result._form, result._family, result._proved
    rings = {(id(orbit.ring), id(orbit.roots)): orbit for orbit in form.orbits}
    number = {key: position for position, key in enumerate(rings)}
    data: Certificate = {
        "format": certificates.FORMAT,
        "version": certificates.VERSION,
        "size": form.size,
        "field": form.field,
        "block_sizes": list(form.block_sizes),
        "links": sorted(map(list, form.links)),
        "claims": {
            "finest": evidence.finest,
            "minimal_dependencies": evidence.minimal_dependencies,
            "minimal_links": evidence.minimal_links,
            "links_lower_bound": evidence.links_lower_bound,
            **class_claims(evidence),
        },
        "base": {"polynomial": _texts(form.base), "root": _box(form.base_root)},
        "extensions": [
            {"polynomial": _texts(orbit.ring.polynomial), "roots": [_box(box) for box in orbit.roots]}
            for orbit in rings.values()
        ],
        "orbits": [[orbit.size, number[id(orbit.ring), id(orbit.roots)]] for orbit in form.orbits],
        "blocks": [[block.orbit, *block.roots] for block in form.blocks],
        "matrices": [write_sparse(matrix) for matrix in form.matrices],
        "basis": write_sparse(form.basis),
        "forms": [write_sparse(matrix) for matrix in form.forms],
        "proofs": json.loads(json.dumps(evidence.proofs)),
        "family": stored_family(family),
        "sha256": "",
    }
    return {**data, "sha256": certificates.checksum(data)}


def stored(size: int, entries: dict[Pair, str]) -> list[list[str]] | dict[str, int | Triples]:
    if size <= MAX_DENSE:
        return [[entries.get((i, j), "0") for j in range(size)] for i in range(size)]
    return {"size": size, "entries": [[i, j, text] for (i, j), text in entries.items()]}


def _expanded_terms(form: Form) -> int:
    """About how many terms the irrational entries of T and the forms have, once written out."""
    degrees = [len(orbit.roots) for orbit in form.orbits]
    owner = [r for orbit, r in zip(form.orbits, degrees) for _ in range(orbit.size * r)]
    total = sum(owner[j] for _, j in form.basis if owner[j] > 1)
    for (left, right), parts in form.cells.items():
        if (pairs := degrees[left] * degrees[right]) > 1:
            total += sum(map(len, parts.values())) * (1 if left == right else pairs)
    return total


def outline(result: CheckedForm, version: int = VERSION) -> dict[str, Any]:
    size, small = result.size, len(result.block_sizes) <= MAX_BLOCKS
    return {
        "size": size,
        "field": result.field,
        "block_sizes": list(result.block_sizes),
        "links": sorted(map(list, result.links)),
        "dependencies": sorted(map(list, result.dependencies)) if small else None,
        "summands": list(map(list, result.summands)),
        **{key: getattr(result, key) for key in CLAIMS},
        "links_lower_bound": result.links_lower_bound,
        **(class_claims(result._proved) if version > 1 else {}),
        "symbols": [symbol.name for symbol in result.symbols],
    }


def readable(result: CheckedForm, version: int = VERSION) -> dict[str, Any]:
    """All that follows from the certificate."""
    result = in_first_spelling(result) if version == 1 else result
    writer, size, every = Writer(result, MAX_INLINE_DEGREE), result.size, range(result.matrix_count)
    expand = _expanded_terms(result._form) <= MAX_TERMS
    return {
        **outline(result, version),
        "matrices": [stored(size, writer.matrix(k)) for k in every],
        "T": stored(size, writer.basis()) if expand else None,
        "transformed": [stored(size, writer.form(k)) for k in every] if expand else None,
        "roots": writer.roots,
    }


def remarks(result: CheckedForm) -> dict[str, Any]:
    """The format, and what a result records about its own making."""
    return {
        "format": FORMAT,
        "version": VERSION,
        "method": result.method,
        "seed": result.seed,
        "combinations": result.combinations and list(map(list, result.combinations)),
        "derogatory": result.derogatory,
        "fourier_scaled": result._evidence.fourier_scaled,
        "unitary": result.unitary,
        **result._rounding.stored(),
        "notes": list(result.notes),
        "undecided_blocks": [[i, *sizes] for i, sizes in result.undecided_blocks.items()],
    }


def read_rounding(data: Mapping[str, Any]) -> Rounding:
    example, replaced = data.get("looks_rounded"), data.get("recognized")
    return Rounding(example and str(example), None if replaced is None else tuple(replaced.items()))


def to_dict(result: CheckedForm) -> dict[str, Any]:
    return {
        **remarks(result),
        **readable(result),
        "certificate": certificate(result),
    }


@contextmanager
def opening(data: Mapping[str, Any], noun: str, name: str, version: int) -> Iterator[None]:
    """Confirm the format of saved data, and report whatever is then found malformed in it as bad input."""
    if not isinstance(data, Mapping) or data.get("format") != name:
        raise InputError(f"not a saved {noun}: its format must be '{name}'")
    if data.get("version") not in range(1, version + 1):
        raise InputError(
            f"the {noun} has format version {data.get('version')!r:.20}, which is not from 1 to {version}"
        )
    try:
        yield
    except (CertificateError, InputError):
        raise
    except KeyError as error:
        raise InputError(f"the saved {noun} has no {error!s:.60}") from None
    except (TypeError, ValueError, AttributeError, IndexError, ArithmeticError, RecursionError) as error:
        raise InputError(f"the saved {noun} is malformed: {shown(error, 200)}") from None


def as_saved(result: CheckedForm) -> CheckedForm:
    """The result with the claims that it was loaded with, and none that can be added to them."""
    return CheckedForm(*result.__reduce__()[1])


def from_dict(kind: type[Result], data: Mapping[str, Any]) -> Result:
    with opening(data, "result", FORMAT, VERSION):
        result = _loaded(kind, data)
        require(data["version"] == data["certificate"]["version"], "the certificate has another version")
        for key, value in readable(as_saved(result), data["version"]).items():
            require(data[key] == value, f'"{key}" does not agree with the certificate')
    return result


def _loaded(kind: type[Result], data: Mapping[str, Any]) -> Result:
    saved: Certificate = data["certificate"]
    proved = certificates.check_certificate(saved, patient=True)
    form, claims = certificates.read_form(saved), saved["claims"]
    bounds = tuple((integer(i, 0, len(form.blocks)), int(least)) for i, least, _ in data["undecided_blocks"])
    flags = claims["finest"], claims["minimal_dependencies"], claims["minimal_links"]
    rounding = read_rounding(data)
    said = rounding.sentences()
    notes = tuple(str(note) for note in data["notes"] if note not in said)
    classes = proved.block_classes, proved.class_dependencies, proved.dependencies_lower_bound
    scaled = data["version"] > 1 and data["fourier_scaled"] is True
    evidence = Evidence(saved["proofs"], *flags, claims["links_lower_bound"], notes, bounds, *classes, scaled)
    steps: dict[str, Any] = {}
    if data["combinations"] is not None:
        first, second = (tuple(map(int, x)) for x in data["combinations"])
        steps = {"combinations": (first, second), "derogatory": bool(data["derogatory"])}
    unitary = data.get("unitary") is True  # Reading the entries then confirms that T is.
    return kind(
        form,
        read_family(saved, form),
        evidence,
        int(data["seed"]),
        **steps,
        unitary=unitary,
        _rounding=rounding,
    )
