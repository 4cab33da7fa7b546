"""The parts of branch and price.

`splits` divides a case, which is a set of schedules, in two. `pseudo_costs` chooses which split to make. `cases`
records the tree of cases, and writes it down as a certificate.
"""
