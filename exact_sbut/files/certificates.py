"""Checking a saved file: a certificate, or a result whose visible keys must agree with the one it holds."""

import json
import os
from dataclasses import dataclass, fields
from typing import Any

from exact_sbut.checker import Claims, check_certificate
from exact_sbut.checker.rules import require
from exact_sbut.engine.decomposition import Decomposition
from exact_sbut.errors import CertificateError
from exact_sbut.files.text.decoding import FilePath, decode, read_bytes
from exact_sbut.files.text.json_data import bad_json, unique_keys
from exact_sbut.networks.analysis import NetworkAnalysis
from exact_sbut.phrases import located, quoted
from exact_sbut.results.storage import as_saved, readable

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
    """What a file proves. ``kind`` is "certificate", "result" or "network".

    ``unchecked`` names the keys of a result that its certificate says nothing about.
    """

    kind: str
    claims: Claims
    unchecked: tuple[str, ...] = ()


def check_file(path: FilePath) -> Checked:
    """Confirm a file. Raises InputError if it cannot be opened, and CertificateError at any other fault."""
    with located(os.fspath(path)):
        content = read_bytes(path)
    try:
        return _check(json.loads(decode(content), object_pairs_hook=unique_keys))
    except json.JSONDecodeError as error:
        raise CertificateError(f"the file is cut short or damaged: {bad_json(error)}") from None
    except RecursionError:
        raise CertificateError("the brackets are nested too deeply") from None
    except ValueError as error:
        raise CertificateError(str(error)) from None


def _check(data: Any) -> Checked:
    require(isinstance(data, dict), "this is not a certificate")
    if data.get("format") == "exact-sbut-batch-result":
        data = data.get("value")
        require(isinstance(data, dict) and "certificate" in data, "a brief result holds no certificate")
    if data.get("format") == "exact-sbut-network":
        net = NetworkAnalysis.from_dict(data)
        return _compared("network", data, net.to_dict(), net.decomposition)
    if "certificate" in data:
        form = Decomposition.from_dict(data)
        return _compared("result", data, form.to_dict(), form)
    return Checked("certificate", check_certificate(data))


def _compared(kind: str, saved: dict[str, Any], rebuilt: dict[str, Any], form: Decomposition) -> Checked:
    """``from_dict`` has checked the certificate, and ``rebuilt`` is all that follows from it."""
    loaded = as_saved(form)
    if saved["certificate"]["version"] == 1:  # It is judged by what it claims, not by what can be added.
        renewed = {key: saved[key] for key in ("version", "decomposition_format", "notes") if key in saved}
        rebuilt = {key: rebuilt[key] for key in rebuilt if key in saved} | readable(loaded, 1) | renewed
    for key in sorted(rebuilt.keys() - {"certificate"}):
        # As text, because Python finds 1 equal to true and to 1.0.
        same = key in saved and json.dumps(saved[key], sort_keys=True) == json.dumps(
            rebuilt[key], sort_keys=True
        )
        require(same, f"{quoted(key)} does not agree with the certificate")
    claims = Claims(**{field.name: getattr(loaded, field.name) for field in fields(Claims)})
    unchecked = (key for key, value in saved.items() if key not in rebuilt or (key in _REMARKS and value))
    return Checked(kind, claims, tuple(unchecked))
