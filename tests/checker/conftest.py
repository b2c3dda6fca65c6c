"""Certificates written from docs/formats.md alone, so that true and false ones need no engine."""

import hashlib
import json
from fractions import Fraction

import pytest
import sympy

from exact_sbut.checker import check_certificate
from exact_sbut.errors import CertificateError


class Forge:
    @staticmethod
    def seal(certificate):
        """The certificate with a right checksum, so that only mathematics can refuse it."""
        content = {key: value for key, value in certificate.items() if key != "sha256"}
        text = json.dumps(content, sort_keys=True, separators=(",", ":"))
        return {**json.loads(text), "sha256": hashlib.sha256(text.encode()).hexdigest()}

    @staticmethod
    def sparse(matrix):
        return [[i, j, str(x)] for (i, j), x in sorted(sympy.Matrix(matrix).todok().items())]

    @staticmethod
    def box(root, radius="1/100"):
        return [str(Fraction(x).limit_denominator(1000)) for x in (root.real, root.imag)] + [radius]

    def extension(self, lower, roots):
        return {"polynomial": [str(x) for x in lower], "roots": [self.box(root) for root in roots]}

    def form(self, matrices, sizes, links=(), *, field="complex", extensions=None, base=None, blocks=None):
        """A certificate with C = I and no claims. Each orbit has a size and, if given, an extension."""
        base = base or self.extension([0], [0])
        degree, size = len(base["polynomial"]), sympy.Matrix(matrices[0]).cols
        extensions = extensions or [self.extension([0] * degree, [0])] * len(sizes)
        blocks = blocks or [[o, a] for o, ring in enumerate(extensions) for a in range(len(ring["roots"]))]
        return {
            "format": "exact-sbut certificate",
            "version": 1,
            "field": field,
            "size": size,
            "base": {"polynomial": base["polynomial"], "root": base["roots"][0]},
            "extensions": extensions,
            "orbits": [[width, o] for o, width in enumerate(sizes)],
            "blocks": blocks,
            "matrices": [self.sparse(matrix) for matrix in matrices],
            "forms": [self.sparse(matrix) for matrix in matrices],
            "basis": [[i * degree, i, "1"] for i in range(size)],
            "block_sizes": [sizes[orbit] * len(roots) for orbit, *roots in blocks],
            "links": sorted(map(list, links)),
            "claims": dict.fromkeys(["finest", "minimal_dependencies", "minimal_links", "links_lower_bound"]),
            "proofs": {"invertible": "101"},
        }

    @staticmethod
    def finest(certificate, orbits=(), pairs=()):
        certificate["claims"]["finest"] = True
        certificate["proofs"]["finest"] = {"orbits": list(orbits), "pairs": list(pairs)}
        return certificate

    @staticmethod
    def least(certificate, word, covers, bound=None, summands=(), minimal_links=None):
        certificate["claims"].update(
            minimal_dependencies=True,
            minimal_links=minimal_links,
            links_lower_bound=len(covers) if bound is None else bound,
        )
        certificate["proofs"]["dependencies"] = {"word": word, "bits": 128, "covers": list(covers)}
        certificate["proofs"]["links"] = {"summands": list(summands)}
        return certificate

    @staticmethod
    def cover(link, kind, word, step=None, side=0):
        proof = {"link": link, "kind": kind, "word": word, "prime": "101", "bits": 128, "side": side}
        return proof | ({"step": step} if step else {})

    @staticmethod
    def word(rng, count):
        """A random word in this many matrices."""
        return [[[k, rng.randint(-3, 3)] for k in range(-1, count)] for _ in range(rng.choice([1, 3, 5]))]

    def check(self, certificate):
        return check_certificate(self.seal(certificate))

    def refuses(self, certificate, reason):
        with pytest.raises(CertificateError, match=reason):
            self.check(certificate)


@pytest.fixture
def forge():
    return Forge()
