"""All that a sceptic must read: the feasibility checker, the certificate and its verifier.

Nothing here needs more than `ddt.core` and the standard library, and nothing here is used to find a schedule.
"""
