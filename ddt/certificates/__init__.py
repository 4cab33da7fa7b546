"""Certificates as objects and as files, and their translation into the one version that the verifier reads.

Nothing here has to be trusted. Whatever it makes is checked by `ddt/checking/verifier/`.
"""
