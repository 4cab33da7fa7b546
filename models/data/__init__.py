"""The sets and numbers on which the formulations are stated. Nothing here depends on an engine.

Both kinds of model take an agent's travel times from `travel.py`. The flow models are stated on the network of
`layers.py`, with the rows of `ranges.py`. The order models are stated on the `Legs` of `legs.py`.
"""
