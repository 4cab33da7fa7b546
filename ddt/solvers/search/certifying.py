"""The label search in a form that the verifier can follow, so that its last round is a certificate.

As in `decremental.py`, a *round* is an A* search over partial schedules, or *labels*. It bans a second boarding only of
the agents that it remembers, and each round remembers more. The labels that a round has settled prove its lower bound:
the verifier checks that every way of going on from them is covered by another label, or is too late.

Here the rounds all run forward, and in exact ticks. That is slower than `label_search`, but it leaves the verifier with
one step to check. The rounds also keep to what the certificate's version can state. Versions 1 and 3 treat identical
agents as different, and know only one *completion bound*, as A*'s estimate is called: the time to the target if every
agent may be boarded again. An instance with handover rules needs version 4, which has neither restriction.
"""

from functools import partial

from ddt.solvers.portfolio.technique import SharedState, Slices
from ddt.solvers.search.decremental import BY_SEARCH, Guidance, SearchParameters
from ddt.solvers.search.labelling import Round
from ddt.solvers.search.proofs import by_labels, exact_relaxation


def certifying_search(shared: SharedState) -> Slices:
    """The technique: run rounds, and give the incumbent a proof after every slice, until the scheduler stops it."""
    labels_per_slice = shared.parameters(SearchParameters).labels_per_slice
    relaxation = shared.part(exact_relaxation)
    is_version_4 = shared.numbered.has_rules
    guidance = Guidance(shared, relaxation, may_count_wide_agent=is_version_4)
    while True:
        current = Round(
            shared, guidance.memory, guidance.estimate, relaxation.timebase, backward=False, twins_in_order=is_version_4
        )
        while current.queue and current.path is None:
            # A round that settles too many labels *floods* the graph. It then starts again with a stronger completion
            # bound, which lets one agent with a wide area be boarded only once, or keeps to the limit on legs.
            if guidance.count_wide_agent_if_flooded(current) or guidance.count_legs_if_flooded(current):
                break
            work = current.advance(labels_per_slice)
            bound = _provable_bound(shared, current)
            write_proof = partial(by_labels, shared, current, current.settled_count, guidance.counted, bound)
            shared.best.raise_bound(bound, BY_SEARCH, write_proof)
            yield work
        if current.path is not None:
            guidance.memory.learn_from(current.path)


def _provable_bound(shared: SharedState, current: Round) -> int:
    """The lower bound that the round's settled labels prove to the verifier. It may be less than the round's own."""
    best = shared.best
    bound = min(current.bound, best.ticks)
    has_run_out = not current.queue and current.path is None
    if best.relay is None and not has_run_out:
        # Without a schedule, a bound of `best.ticks` would claim that none exists. The round then goes on past that
        # time, and its labels prove the claim only once they have run out with none at the target.
        bound = min(bound, best.ticks - 1)
    if current.queue:
        # With ranges, time plus completion bound may fall along a path. The labels prove only the lowest queued value.
        lowest_queued = current.queue[0][0]
        bound = min(bound, lowest_queued)
    return bound
