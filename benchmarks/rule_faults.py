"""Slips in the handover rules, for planted_faults.py."""

IN_RULES = {
    "solvers/routing/legs.py": [
        ("agents are ready at once", "self.numbered.ready_times[agent] + self.approach", "self.approach"),
        ("the incumbent takes a pickup anywhere", "if not self.numbered.may_pick_up(route[0]):", "if False:"),
        (
            "the incumbent takes a leg too many",
            "len(relay) > self.numbered.most_legs",
            "len(relay) > self.numbered.most_legs + 1",
        ),
        ("the horizon leaves out the ready times", "max(numbered.ready_times, default=0) + ", ""),
    ],
    "solvers/routing/twins.py": [("twins may be ready at different times", "numbered.ready_times[agent],", "")],
    "solvers/routing/relay.py": [
        ("loops are cut in spite of places", "if areas.numbered.pickup_places is None:", "if True:")
    ],
    "solvers/routing/relaxation.py": [
        ("the relaxation has a leg too few", "len(found) <= most_legs", "len(found) < most_legs")
    ],
    "solvers/routing/leg_distances.py": [
        ("a rider forgets its ways with fewer legs", "self.riding = fewer.riding.copy()", "pass"),
        ("a rider cannot put the package down", "return put_down", "return None"),
    ],
    "solvers/search/completion_bounds.py": [
        ("the carrier's own leg counts as over", "most_legs - legs_begun + 1", "most_legs - legs_begun")
    ],
    "solvers/search/memory.py": [
        ("ranges are forgotten in spite of places", "if numbered.pickup_places is not None:", "if False:")
    ],
    "solvers/priced/graph/bridges.py": [("a loop has bridges", "route = _without_loops(walk)", "route = walk")],
    "solvers/search/labelling.py": [
        ("dominance changes hands anywhere", "if not self.shared.numbered.may_pick_up(vertex):", "if False:"),
        ("dominance changes hands for free", "return legs_to_spare != 0", "return True"),
        ("slower agents are skipped in spite of the rules", "and is_free_to_change and", "and"),
        (
            "a free start is never waited for",
            "numbered.may_be_late(agent) for",
            "numbered.starts[agent] is not None for",
        ),
    ],
    "solvers/paper/order.py": [
        ("an order cannot end at the target", "numbered.may_drop_off(vertex)", "numbered.may_pick_up(vertex)")
    ],
    "solvers/paper/enumeration.py": [
        ("orders have a leg too few", "legs != numbered.most_legs", "legs + 1 != numbered.most_legs")
    ],
    "solvers/paper/path/waiting.py": [
        ("the sweep boards anywhere", "if not self._line.may_pick_up[position]:", "if False:")
    ],
    "solvers/priced/graph/handovers.py": [
        ("a late agent takes edges over", "numbered.may_be_late(agent) or", "numbered.starts[agent] is not None or")
    ],
    "solvers/priced/graph/building.py": [
        ("bridges are crossed one way in spite of places", "route = ()", "pass"),
        ("handovers slide in spite of places", "if numbered.pickup_places is not None:", "if False:"),
        ("agents are ready twice as late", "ready += self._units", "ready += 2 * self._units"),
    ],
    "solvers/priced/graph/layered_graph.py": [
        (
            "one leg is not refunded",
            "of_a_leg * (self.numbered.most_legs or 0)",
            "of_a_leg * ((self.numbered.most_legs or 1) - 1)",
        ),
        ("dear groups are not tracked", "if price > of_a_leg]", "if price > 2 * of_a_leg]"),
    ],
    "solvers/priced/graph/seats.py": [
        ("the legs have a seat too few", "_run_of_bits(0, most_legs)", "_run_of_bits(0, most_legs) >> 1"),
        ("the seats of legs are worth nothing", "[self.price_of_a_leg] * most_legs", "[0] * most_legs"),
    ],
    "models/data/travel.py": [("the models' agents are ready at once", "numbered.ready_times[agent] + ", "")],
    "models/data/network.py": [
        ("the flow boards anywhere", "filter(numbered.may_drop_off, travel.stops())", "travel.stops()")
    ],
    "models/data/legs.py": [("agents meet anywhere", "filter(self.numbered.may_pick_up, ", "filter(lambda _: True, ")],
    "models/reduction/subgraph.py": [
        ("handovers slide in spite of places", "if self.numbered.pickup_places is not None:", "if False:"),
        ("a late agent takes arcs over", "self.numbered.may_be_late(taker)", "self.numbered.starts[taker] is not None"),
    ],
    **{
        f"models/{engine}/{formulation}.py": [
            ("there is a leg too many", f"{at_most} most_legs)", f"{at_most} most_legs + 1)"),
            ("there is a leg too few", f"{at_most} most_legs)", f"{at_most} most_legs - 1)"),
        ]
        for engine, at_most in (("cpsat", "<="), ("milp", '"<=",'))
        for formulation in ("flow", "order")
    },
}
