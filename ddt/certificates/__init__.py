"""Certificates as objects and as files, and their translation into the one version that the verifier reads.

Nothing here has to be trusted. Whatever it makes is checked by `ddt/checking/verifier/`.

| Files | Their job |
|---|---|
| `certificate.py`, `steps.py`, `digits.py` | A certificate, the steps of its proof and its numbers, to and from JSON |
| `translation.py`, `from_labels.py`, `teams.py` | Stating an older certificate, or a solver's proof, in version 4 |
| `verification.py` | The verdict that `ddt.verify` returns |
| `pack.py` | The verifier as one file |
"""
