"""The feasibility checker, and the verifier of certificates. Nothing here is used to find a schedule.

The checker needs only `ddt.core` and the standard library. The verifier needs only the standard library.
"""
