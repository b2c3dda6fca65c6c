"""Checking what was saved: a certificate, or a result whose visible keys must agree with the one it holds."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from exact_sbut import checker
from exact_sbut.checker import Claims, budget
from exact_sbut.checker.generic import stored as generic_form
from exact_sbut.checker.reference import carried_over
from exact_sbut.checker.rules import require
from exact_sbut.checker.shapes import Certificate
from exact_sbut.errors import CertificateError, InputError
from exact_sbut.files.text.decoding import FilePath, decode, read_bytes
from exact_sbut.files.text.json_data import bad_json, unique_keys
from exact_sbut.files.unchecked import unread_keys
from exact_sbut.inputs.coerce import MatricesLike, MatrixLike, as_matrices, as_matrix
from exact_sbut.inputs.entries import exact_entry
from exact_sbut.inputs.matrix import ExactMatrix
from exact_sbut.phrases import located, quoted, shown
from exact_sbut.results import storage
from exact_sbut.results.checked import CheckedForm
from exact_sbut.results.generic.result import GenericResult
from exact_sbut.results.stored_family import constant_family, misleading_symbol
from exact_sbut.results.subject import other_column, require_matrices, subject

if TYPE_CHECKING:
    from exact_sbut.networks.analysis import NetworkAnalysis
    from exact_sbut.networks.coerce import NetworkLike

# What a result records about its own making. No certificate bears on these.
_REMARKS = {
    "method",
    "seed",
    "combinations",
    "derogatory",
    "notes",
    "undecided_blocks",
    "recognized",
    "looks_rounded",
}
_REMARKS |= {"reading", "layer_names", "cluster_names", "cluster_origin", "hyperlayers", "schedule"}


@dataclass(frozen=True)
class Checked:
    """What saved data proves, and ``about`` what. ``kind`` is "certificate", "result" or "network"."""

    kind: str
    claims: Claims
    certificate: Certificate
    about: CheckedForm
    net: NetworkAnalysis | None = None

    @property
    def unchecked(self) -> tuple[str, ...]:
        return self.claims.unchecked

    @property
    def displayed(self) -> CheckedForm:
        """The subject; or its constant matrices, if its symbols would be misread."""
        if misleading_symbol(self.about._family):
            return replace(self.about, _family=constant_family(self.about._form, self.about._family))
        return self.about

    def require_matrices(self, matrices: Sequence[ExactMatrix]) -> None:
        """For a saved network, its layers alone will do: as adjacency matrices, or as they couple."""
        if self.net and len(matrices) == len(self.net.adjacency):
            self._require_layers(matrices, [self.net.coupling, "adjacency"])
        else:
            require_matrices(self.certificate, self.about, matrices)

    def require_network(self, source: NetworkLike) -> str:
        """Returns the coupling. A bare certificate names no nodes, so there the order must be the same."""
        from exact_sbut.networks.certified import layers_in_order
        from exact_sbut.networks.coerce import as_network
        from exact_sbut.networks.coupling import COUPLINGS

        require(not self.about.generic, "a generic certificate is about matrices, and not about a network")
        network = as_network(source)
        layers = layers_in_order(network, (self.net or network).nodes, self.clusters)
        return self._require_layers(layers, [self.net.coupling] if self.net else COUPLINGS)

    @cached_property
    def clusters(self) -> list[list[int]]:
        from exact_sbut.networks.certified import certified_clusters

        return certified_clusters(self.about)

    def _require_layers(self, layers: Sequence[ExactMatrix], couplings: Sequence[str]) -> str:
        from exact_sbut.networks.coupling import coupling_matrices

        faults = []
        indicators = [ExactMatrix(self.about.size, {(i, i): 1 for i in cell}) for cell in self.clusters]
        for coupling in couplings:
            try:
                expected = [*coupling_matrices(layers, coupling), *indicators]
                require_matrices(self.certificate, self.about, expected)
                return coupling
            except CertificateError as error:
                faults.append(f"with {coupling} coupling, {error}")
        raise CertificateError(faults[0])

    def require_basis(self, basis: ExactMatrix) -> None:
        """The lengths of the columns bear on no claim, so they may differ."""
        about = self.about
        require(basis.size == about.size, f"the certificate's T has size {about.size}, not {basis.size}")
        symbolic = any(getattr(x, "free_symbols", None) for x in basis.entries.values())
        require(
            about.generic or not symbolic, "the certificate's T is constant, and this one depends on symbols"
        )
        if (column := other_column(about, basis)) is not None:
            require(
                not about.generic, f"the certificate is about another basis: column {column} of T differs"
            )
            # A result may show Fourier vectors at another phase, which mixes the columns of a real block.
            turned = replace(about, _evidence=replace(about._evidence, fourier_scaled=True))
            is_turned = self.kind == "certificate" and other_column(turned, basis) is None
            require(is_turned, f"the certificate is about another basis: column {column} of T differs")


def check_certificate(
    certificate: Mapping[str, Any] | None = None,
    matrices: MatricesLike | None = None,
    *,
    basis: MatrixLike | None = None,
    network: NetworkLike | None = None,
    patient: bool = False,
    data: Mapping[str, Any] | None = None,
) -> Claims:
    """Confirm a certificate or a saved result, given as its JSON object, or raise `CertificateError`.

    It must also be about the ``matrices`` (in order), the ``basis`` and the ``network``, where these are
    given. Values are compared, however they are written. ``data`` is another name for the first argument.
    The work is limited by the length of the certificate, unless ``patient``.

    >>> import exact_sbut as sbut
    >>> certificate = sbut.decompose([[[1, "sqrt(8)"], [0, 1]]]).certificate()
    >>> sbut.check_certificate(certificate, [[[1, "4/sqrt(2)"], [0, 1]]]).finest
    True
    >>> sbut.check_certificate(certificate, [[[1]]])
    Traceback (most recent call last):
    exact_sbut.errors.CertificateError: the certificate is about 1 matrix of size 2, not 1 matrix of size 1
    """
    if certificate is not None and data is not None:
        raise InputError("certificate and data are one argument: give only one of them")
    checked = check_data(certificate if data is None else data, patient=patient)
    if matrices is not None:
        checked.require_matrices(as_matrices(matrices))
    if network is not None:
        checked.require_network(network)
    if basis is not None:
        with located("basis"):
            columns = as_matrix(basis)
        checked.require_basis(columns)
    return checked.claims


def check_file(path: FilePath, *, patient: bool = False) -> Checked:
    """Confirm a file. Raises InputError if it cannot be opened, and CertificateError at any other fault."""
    with located(os.fspath(path)):
        content = read_bytes(path)
    with _rejecting():
        data = json.loads(decode(content), object_pairs_hook=unique_keys)
    return check_data(data, patient=patient)


@contextmanager
def _rejecting() -> Iterator[None]:
    try:
        yield
    except CertificateError:
        raise
    except json.JSONDecodeError as error:
        raise CertificateError(f"the file is cut short or damaged: {bad_json(error)}") from None
    except RecursionError:
        raise CertificateError("the brackets are nested too deeply") from None
    except InputError as error:
        raise CertificateError(str(error)) from None
    except KeyError as error:
        raise CertificateError(f"the certificate lacks {error!s:.60}") from None
    except (TypeError, ValueError, AttributeError, IndexError, ArithmeticError) as error:
        raise CertificateError(f"the certificate is malformed: {shown(error, 200)}") from None


def check_data(data: Any, *, patient: bool = False) -> Checked:
    require(isinstance(data, dict), "this is not a certificate")
    with _rejecting(), nullcontext() if patient else budget.counting(len(json.dumps(data))):
        if data.get("format") != "exact-sbut-batch-result":
            return _check(data)
        value = data.get("value")
        require(isinstance(value, dict) and "certificate" in value, "a brief result holds no certificate")
        return _listing(_check(value), [key for key in data if key not in ("format", "value")])


def _listing(checked: Checked, keys: Sequence[str]) -> Checked:
    unchecked = tuple(dict.fromkeys([*checked.unchecked, *keys]))
    return replace(checked, claims=replace(checked.claims, unchecked=unchecked))


def _check(data: Any) -> Checked:
    if data.get("format") == "exact-sbut-network":
        from exact_sbut.networks.analysis import NetworkAnalysis

        net = NetworkAnalysis.from_dict(data)
        checked = replace(_compared(data, net.to_dict(), net.decomposition), kind="network", net=net)
        part = data.get("transverse") if "transverse" not in checked.unchecked else None
        return _listing(checked, [f"transverse.{key}" for key in (_unproved(part, part) if part else ())])
    if data.get("generic") is True or data.get("format") == generic_form.FORMAT:
        return _generic(data)
    if "certificate" in data:
        result = storage.from_dict(CheckedForm, data)
        return _compared(data, storage.to_dict(result), result)
    checked = _bare(data)
    return _with_reference(checked) if "reference" in data else checked


def _generic(data: Any) -> Checked:
    from exact_sbut.results.generic import storage as generic

    if is_bare := "certificate" not in data:
        result, unchecked = generic.checked(GenericResult, data), []
    else:
        result = generic.from_dict(GenericResult, data)
        rebuilt = generic.to_dict(result)
        _require_agreement(data, rebuilt)
        unchecked = list(_remarked(data, rebuilt))
    if (name := misleading_symbol(result._family, in_functions=True)) is not None:
        raise CertificateError(f"the matrices would be misread, because of the symbol {name!r:.40}")
    claims = replace(result._judgement.claims(), unchecked=tuple(unchecked))
    return Checked("certificate" if is_bare else "result", claims, data.get("certificate", data), result)


def _bare(certificate: Any) -> Checked:
    claims = checker.check_certificate(certificate, patient=True)  # The count of work is already running.
    about = subject(certificate)
    keys = unread_keys(certificate) + ["family"] * bool(misleading_symbol(about._family))
    return _listing(Checked("certificate", claims, certificate, about), keys)


def _with_reference(own: Checked) -> Checked:
    other, about = _bare(own.certificate["reference"]), own.about
    entries = (about.matrix_entries(k).items() for k in range(about.matrix_count))
    matrices = [ExactMatrix(about.size, {at: exact_entry(x) for at, x in items}) for items in entries]
    try:
        other.require_matrices(matrices)
    except CertificateError as error:
        raise CertificateError(f"in the reference, {error}") from None
    claims = carried_over(own.claims, other.claims, other.certificate["claims"]["links_lower_bound"])
    claims = replace(claims, unchecked=tuple(key for key in own.unchecked if key != "reference"))
    return _listing(replace(own, claims=claims), [f"reference.{key}" for key in other.unchecked])


def _compared(saved: dict[str, Any], rebuilt: dict[str, Any], form: CheckedForm) -> Checked:
    """``from_dict`` has checked the certificate, and ``rebuilt`` is all that follows from it."""
    loaded = storage.as_saved(form)
    if (name := misleading_symbol(loaded._family)) is not None:
        raise CertificateError(
            f"the matrices that it shows would be misread, because of the symbol {name!r:.40}: "
            'check its "certificate" alone'
        )
    if saved["certificate"]["version"] == 1:  # It is judged by what it claims, not by what can be added.
        renewed = {key: saved[key] for key in ("version", "decomposition_format", "notes") if key in saved}
        rebuilt = (
            {key: rebuilt[key] for key in rebuilt if key in saved} | storage.readable(loaded, 1) | renewed
        )
    _require_agreement(saved, rebuilt)
    proved = {x.name: getattr(loaded, x.name) for x in fields(Claims) if x.name != "unchecked"}
    claims = Claims(**proved, unchecked=tuple(_unproved(saved, rebuilt)))
    return Checked("result", claims, saved["certificate"], loaded)


def _require_agreement(saved: Mapping[str, Any], rebuilt: Mapping[str, Any]) -> None:
    for key in sorted(rebuilt.keys() - {"certificate"}):
        # As text, because Python finds 1 equal to true and to 1.0.
        same = key in saved and json.dumps(saved[key], sort_keys=True) == json.dumps(
            rebuilt[key], sort_keys=True
        )
        require(same, f"{quoted(key)} does not agree with the certificate")


def _remarked(saved: Mapping[str, Any], rebuilt: Mapping[str, Any]) -> Iterator[str]:
    for key, value in saved.items():
        if key not in rebuilt or (key in _REMARKS and value not in (None, [])):
            yield key


def _unproved(saved: Mapping[str, Any], rebuilt: Mapping[str, Any]) -> Iterator[str]:
    yield from _remarked(saved, rebuilt)
    yield from (f"certificate.{key}" for key in unread_keys(saved["certificate"]))
