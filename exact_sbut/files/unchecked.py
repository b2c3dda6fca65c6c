"""The keys of a certificate that the checker passes over."""

from collections.abc import Iterator
from functools import cache
from typing import Any, get_args, get_type_hints, is_typeddict

from exact_sbut.checker.shapes import Certificate


def unread_keys(certificate: Certificate) -> list[str]:
    """Keys that the format lacks, and proofs of what is not claimed. The certificate has been checked."""
    claims, proofs = certificate["claims"], certificate["proofs"]
    has_classes = certificate["version"] > 1 and claims["finest"] and "classes" in proofs
    is_read = {
        "finest": claims["finest"],
        "dependencies": certificate["version"] == 1 and claims["minimal_dependencies"],
        "classes": has_classes,
        "coupling": has_classes,
        "links": claims["minimal_dependencies"],
    }
    idle = [f"proofs.{key}" for key in proofs if not is_read.get(key, True)]
    if len({ring for _, ring in certificate["orbits"]}) < len(certificate["extensions"]):
        idle.append("extensions")
    # The family is read apart, and refuses a key that it does not know.
    rest = {key: value for key, value in certificate.items() if key != "family"}
    return list(dict.fromkeys([*idle, *_unknown(rest, Certificate)]))


def _unknown(value: object, shape: Any) -> Iterator[str]:
    if isinstance(value, list) and (known := _keys(shape)):
        for item in value:
            yield from _unknown(item, shape)
    elif isinstance(value, dict):
        known = _keys(shape)
        for key, item in value.items():
            if key not in known or key == "reference":
                yield str(key)
            else:
                yield from (f"{key}.{inner}" for inner in _unknown(item, known[key]))


@cache
def _keys(shape: Any) -> dict[str, Any]:
    """The keys of the objects that a type describes, through its lists and unions."""
    if is_typeddict(shape):
        return get_type_hints(shape)
    return {key: x for part in get_args(shape) for key, x in _keys(part).items()}
