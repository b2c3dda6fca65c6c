"""The certificate checker: no search, no randomness, and nothing from the rest of the package but its errors.

Read it in this order: ``roots`` and ``form`` (what a certificate describes), ``identity`` (the form is
right), ``finest``, ``dependencies`` and ``links`` (the three claims), ``certificate`` (the file).
"""

from exact_sbut.checker.certificate import Claims, check_certificate

__all__ = ["Claims", "check_certificate"]
