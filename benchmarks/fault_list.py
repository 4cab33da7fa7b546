"""The faults of planted_faults.py. Each is one slip that can make a bound or an optimum false."""

from typing import NamedTuple

from order_faults import IN_ORDER_MODELS
from rule_faults import IN_RULES


class Fault(NamedTuple):
    file: str
    what: str
    right: str
    wrong: str
    kind: str
    """`plain`, `terms`, `batteries`, `order` or `rules`."""


_BY_FILE = {
    "solvers/search/labelling.py": [
        ("dominance ignores the carrier", "not rival_used & carrier", "True"),
        ("dominance sees only three agents", "(rival_used | used) == used", "((rival_used & 7) | used) == used"),
        ("slower agents are skipped after a wait", "if departure == time and is_free", "if is_free"),
        ("a slower carrier may not go on", "if bit == carrier or not carrier:", "if True:"),
        ("a backward round waits", "not backward and numbered.may_be_late", "numbered.may_be_late"),
        (
            "the bound rises after the arrival",
            "if self.path is None:\n                self.bound",
            "if True:\n                self.bound",
        ),
        ("only the first twin is ever tried", "twin_before[agent] & unused", "twin_before[agent]"),
    ],
    "solvers/search/completion_bounds.py": [
        ("the wide agent cannot come later", "return before_its_leg.get(vertex)", "return after_its_leg.get(vertex)"),
        ("the wide agent cannot ride on", "return during_its_leg.get(vertex)", "return after_its_leg.get(vertex)"),
        ("one carrier cannot do both halves", "not clash or clash == carrier == other_carrier", "not clash"),
        ("twins clash", "used &= without_twins", "pass"),
        ("the opposite round's labels are not sorted", "labels.sort()", "labels.reverse()"),
    ],
    "solvers/routing/timebase.py": [
        ("short paces are rounded up", "[pace >> dropped_bits for", "[(pace >> dropped_bits) + 1 for")
    ],
    "solvers/paper/path/sweep.py": [
        ("no margin for rounding", "best * self._margin + UNDERFLOW", "best"),
        ("no handover between equals", "carrier.pace >= ending.pace", "carrier.pace > ending.pace"),
        ("floats are always taken as exact", "longest // unit >= _EXACT_IN_FLOATS", "longest // unit >= 2**90"),
    ],
    "solvers/paper/path/events.py": [
        ("ends come before starts", "key=lambda event: event[:2]", "key=lambda event: (event[0], not event[1])")
    ],
    "solvers/paper/path/waiting.py": [
        ("an ended group is taken as unused", "if group in bag else -1", "if group in bag else 0"),
        (
            "the wait is for the next position",
            "_as_float(self._line.ready(carrier, position))",
            "_as_float(self._line.ready(carrier, position + 1))",
        ),
        ("no margin for rounding", "best * self._margin + UNDERFLOW", "best"),
    ],
    "solvers/priced/graph/handovers.py": [
        ("fixed starts are forgotten", "numbered.may_be_late(agent) or ", ""),
        ("the higher agent does not stop", "add_stops(lowest_first, own=cannot_take_over, earlier=may_ride)", "pass"),
    ],
    "solvers/priced/graph/bridges.py": [("every edge of the route is a bridge", "if v not in reached:", "if True:")],
    "solvers/priced/graph/building.py": [
        ("costs are rounded up", "np.floor(edges.times(", "np.ceil(edges.times("),
        ("an agent is needed at the head of its arc", "ready=ready[tails]", "ready=ready[heads]"),
    ],
    "solvers/priced/prices/lagrangian.py": [
        (
            "twins are refunded once",
            "graph.most_paid((prices.of_groups + prices.of_ranges).tolist())",
            "(prices.of_groups + prices.of_ranges).sum()",
        ),
        ("head starts are not given back", " - self.prices.head_starts.sum()", ""),
        ("the wait is added to the distance", "np.maximum(before, graph.ready)", "before + graph.ready"),
        ("the sinks' lags are left out", "distances.max() - distances if", "distances.max() + 0 * distances if"),
    ],
    "solvers/priced/labels/labelling.py": [
        ("a label that was turned away is forgotten", "bound = min(bound, key)", "pass"),
        ("dominance ignores the time", "rival_time <= time and ", ""),
        ("dominance is the wrong way round", "(rival_free & free) == free", "(rival_free & free) == rival_free"),
        ("a group has one seat", "new_free ^= lowest_bit(vacant)", "new_free ^= vacant"),
    ],
    "solvers/priced/prices/refinement.py": [
        ("the base prices are not refunded", "at_sinks - at_origins - refund", "at_sinks - at_origins"),
        ("a ready time is not shifted with its node", "// step - distance[tail])", "// step)"),
    ],
    "solvers/priced/graph/seats.py": [
        ("agents further on count as lost", "in_reach[component] |= in_reach[successor]", "pass")
    ],
    "solvers/priced/waiting_bound.py": [
        ("a wait is paid in full", "(ready if ready > time else time) + cost", "ready + time + cost")
    ],
    "solvers/priced/prices/pricing.py": [
        (
            "arcs near the incumbent are dropped",
            "paths.arc_bounds <= graph.steps(self.best.ticks - 1)",
            "paths.arc_bounds <= 0.999 * graph.steps(self.best.ticks - 1)",
        )
    ],
    "solvers/priced/branch_and_price.py": [
        (
            "a near-tie closes a case",
            "if paths.bound > self._cutoff():",
            "if paths.bound > self._cutoff() * (1 - 1e-7):",
        ),
        (
            "the second side is lost",
            "heappush(self._queue, _Queued(case.bound, -self._cases_examined, child(not holds_first)))",
            "pass",
        ),
    ],
    "methods/tuned/reductions.py": [
        ("the last tick is cut off", "time_to_go <= horizon", "time_to_go < horizon"),
        (
            "only the first twin gets a layer",
            "agents = self._graph.groups[group]",
            "agents = self._graph.groups[group][:1]",
        ),
    ],
    "methods/tuned/windows.py": [
        (
            "the wait comes after the ride",
            "max(time, relaxation.areas.departure(agent, u))",
            "max(time, relaxation.areas.departure(agent, v))",
        )
    ],
}
_WITH_TERMS = {
    "solvers/routing/legs.py": [
        ("arcs are two-way", "is None or (u, v) in arcs", "is None or (u, v) in arcs or (v, u) in arcs"),
        ("a route ignores the arcs", " or agent in self.numbered.one_way", ""),
        ("the way home follows the arcs outward", "start, backward=True)", "start, backward=False)"),
        ("every agent with a start returns", "if not self.numbered.returns[agent]:", "if False:"),
        ("a range cannot be used up", "dropoff) <= its_range", "dropoff) < its_range"),
        ("the way to the pickup is free", "self.approach(agent, pickup) + length", "length"),
        ("the way home is from the pickup", "self.way_home(agent, dropoff)", "self.way_home(agent, pickup)"),
        (
            "loading begins before the agent is there",
            "max(now, self.ready(agent, vertex)) + self.numbered.loadings[agent]",
            "max(now + self.numbered.loadings[agent], self.ready(agent, vertex))",
        ),
        ("the horizon leaves out loading", " + sum(numbered.loadings)", ""),
    ],
    "solvers/routing/leg_distances.py": [
        ("a shorter but slower label is dropped", " or length < last_length", ""),
        ("a rider gets its slowest time", "min(time, self.riding.get(key, time))", "time"),
        ("only the fastest ends a leg", "time_from_u, way_home, trail)", "time_from_u, way_home, trail); break"),
        ("the way home is from the last edge's tail", "way_home(agent, v)", "way_home(agent, u)"),
        ("the arcs are turned round", "may_cross(agent, u, v)", "may_cross(agent, v, u)"),
        ("a range cannot be used up", "+ length > its_range", "+ length >= its_range"),
        ("the approach is to the edge's head", "approach(agent, u)", "approach(agent, v)"),
        (
            "a leg that is no gain yet is given up",
            "if self._is_worth_riding(agent, u, time, length):",
            "if time_with_loading == self.lying[u] and self._is_worth_riding(agent, u, time, length):",
        ),
    ],
    "solvers/routing/twins.py": [
        ("twins may differ in loading", "numbered.loadings[agent],", ""),
        ("twins may differ in range", "numbered.stated_ranges[agent],", ""),
        ("twins may differ in returning", "numbered.returns[agent],", ""),
        ("twins may differ in arcs", "numbered.one_way.get(agent, set())", "set()"),
    ],
    "solvers/routing/relaxation.py": [
        ("the timebase is short in spite of terms", "exact or self.has_binding_terms", "exact")
    ],
    "solvers/search/labelling.py": [
        ("dominance ignores the loading", " + self._loading_of.get(carrier, 0)", ""),
        ("dominance ignores the range", " and rival_travelled <= travelled", ""),
        ("a carrier with terms is forgotten", "remembered | self.memory.named_carriers", "remembered"),
        ("a carrier loads at each edge", "return time, 0, 0", "return areas.departure(agent, u, time), 0, 0"),
        ("a carrier cannot use up its range", "way_home(agent, v) <= its_range", "way_home(agent, v) < its_range"),
        ("a carrier need not get home", " + areas.way_home(agent, v) <= its_range", " <= its_range"),
        ("the approach is not counted on", "areas.approach(agent, u) + length", "length"),
        ("a used agent gets a fresh range", "if bit & used or not areas", "if not areas"),
    ],
    "solvers/search/decremental.py": [
        ("rounds are turned in spite of terms", "may_turn = not shared.relaxation.has_binding_terms", "may_turn = True")
    ],
    "solvers/priced/graph/handovers.py": [("only the arcs out count", "if numbered.one_way:", "if False:")],
    "solvers/priced/graph/building.py": [
        ("alighting takes the loading time too", "stops, costs=zeros", "stops, costs=loading"),
        ("the arcs are turned round", "area.edges[area.is_open]", "area.edges[area.is_open_back]"),
    ],
    "solvers/priced/graph/layered_graph.py": [
        ("exact times load twice", "self.areas.ready(agent, u), self", "self.areas.departure(agent, u), self"),
    ],
    "solvers/priced/prices/exact_prices.py": [
        ("a leg loads twice", "+ graph.numbered.loadings[agent]", "+ 2 * graph.numbered.loadings[agent]")
    ],
}
_WITH_BATTERIES = {
    "solvers/routing/ranges.py": [
        ("a spare range need not last for the approach", "longest_approach + longest_ride", "longest_ride"),
        ("a spare range need not last for the way home", " + longest_way_home <= its_range", " <= its_range"),
        ("the longest ride is one radius", "min(inward + outward,", "min(outward,"),
    ],
    "solvers/priced/graph/batteries.py": [
        ("a listed leg cannot use up its range", "whole_range + Fraction(1, 2)", "whole_range - Fraction(1, 2)"),
        ("an edge is crossed after the approach to its head", "approach[tails]", "approach[heads]"),
    ],
    "solvers/priced/graph/directed_edges.py": [
        ("every listed agent with a start returns", " or not self.numbered.returns[agent]", ""),
        ("the listed way home follows the arcs outward", "chosen, lengths, backward=True)", "chosen, lengths)"),
    ],
    "solvers/priced/graph/handovers.py": [
        ("an agent with a range takes edges over", " or ranges[agent] is not None for", " for"),
        ("twins with a range do not hand over", "own_stops[:] = True", "pass"),
    ],
    "solvers/priced/graph/range_shares.py": [
        ("a leg takes too much of its range", "(1 - edges.relative_error) /", "1.1 /"),
    ],
    "solvers/priced/graph/leg_lists.py": [
        ("a pool's table ends at its shortest range", "longest = max(battery", "longest = min(battery"),
        ("a leg in doubt is left out", "= graph.areas.is_in_range(agent, pickup, length, dropoff)", "= False"),
        ("legs that are cut off set no horizon", "keys[is_kept], lowest_left_out", "keys[is_kept], inf"),
        ("all ranged groups share one area", "graph.areas.area_number(graph.groups[arcs.group][0])", "0"),
    ],
    "solvers/priced/prices/lagrangian.py": [
        (
            "the prices of ranges are not refunded",
            "most_paid((prices.of_groups + prices.of_ranges)",
            "most_paid((prices.of_groups)",
        ),
    ],
    "solvers/priced/prices/listing.py": [
        ("a leg pays for its range twice", "+ paths.prices.of_ranges[groups]", "+ 2 * paths.prices.of_ranges[groups]"),
        ("a listed leg adds its wait", "np.maximum(to_pickup, ", "np.add(to_pickup, "),
    ],
    "solvers/priced/prices/pricing.py": [("a bound passes the horizon", "ticks = graph.horizon", "pass")],
    "solvers/priced/labels/labelling.py": [
        ("dominance ignores the rest of a range", " and rival_range >= range_left", ""),
        ("the rest of a range is worth nothing", "if new_range_left > 0:", "if False:"),
        ("a label cannot use up its range", "< range_use.way_home", "<= range_use.way_home"),
    ],
    "methods/tuned/strategy.py": [
        (
            "a model trusts a graph past its horizon",
            " if graph.horizon is None else graph.horizon",
            "",
        ),
    ],
    "methods/borrowed.py": [
        ("the optimum without ranges is accepted", "result.proved and not result.exact and", "result.proved and"),
    ],
}
KINDS = {
    "plain": _BY_FILE,
    "terms": _WITH_TERMS,
    "batteries": _WITH_BATTERIES,
    "order": IN_ORDER_MODELS,
    "rules": IN_RULES,
}
FAULTS = [
    Fault(file, *fault, kind) for kind, table in KINDS.items() for file, faults in table.items() for fault in faults
]
