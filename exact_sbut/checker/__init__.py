"""The certificate checker: no search, no randomness, and nothing from the rest of the package but its errors.

Start with proofs/example.md. Then read ``rules``, ``sparse``, ``roots`` and ``form`` (what a certificate
describes), ``zero_test`` and ``identity`` (the form is right), ``finest``, ``dependencies`` and ``links``
(the three claims, where isomorphic blocks lie on chains), and ``shapes`` and ``certificate`` (the file).
The rest is for blocks that repeat: ``classes``, ``components``, ``idempotents`` and ``spinning`` (what
reaches what), and ``coupling``, ``subspaces`` and ``cases`` (the bounds).
``reference`` carries claims from one form to another. ``budget`` only limits the time: skip its calls.
"""

from exact_sbut.checker.certificate import Claims, check_certificate

__all__ = ["Claims", "check_certificate"]
