"""A slip in each family of constraints of the two order models, for planted_faults.py.

Most families get two: one that loosens the model, and one that tightens it. A family that no optimum needs, such as
the ranks, can be wrong only by being too tight.
"""


def _left_out(family: str, argument: str = "") -> tuple[str, str, str]:
    return f"{family} is left out", f"self.{family}({argument})", "pass"


_IN_BOTH = [
    _left_out("meet_at_one_vertex"),
    _left_out("wait_for_the_agent"),
    _left_out("wait_for_the_package"),
    _left_out("end_after_the_travel"),
    _left_out("deliver_after_every_leg"),
    ("loading takes no time", "self.time(self.legs.travels[agent].loading)", "0"),
]

IN_ORDER_MODELS = {
    "models/milp/order.py": [
        *_IN_BOTH,
        _left_out("leave_the_depot"),
        _left_out("have_one_successor_and_predecessor"),
        ("two agents leave the depot", '"==", first_agents)', '"==", 2)'),
        ("agents meet only at their first vertex", "[a, b, v] for v in vertices)", "[a, b, v] for v in vertices[:1])"),
        ("there are only two ranks", "high=count - 1", "high=1"),
        ("a table's leg need not begin at the pickup", '"==", total(legs_from[p])', '">=", total(legs_from[p][1:])'),
        ("a table's leg need not end at the drop-off", '"==", total(legs_to[q])', '">=", []'),
        ("a flow need not be conserved", 'inflow, "==", outflow)', 'inflow, "<=", outflow, plus=1)'),
        ("an agent cannot stop where it could begin", 'total(takes + leaves), "<=", 1)', 'total(leaves), "<=", 0)'),
        (
            "the agent is waited for twice as long",
            'earliest, "<=", term(self.begin_time[agent])',
            'earliest, "<=", term(self.begin_time[agent], 0.5)',
        ),
        ("the big M of a wait is too small", "plus=self.horizon)", "plus=self.horizon * 0.9)"),
        ("a leg ends twice as late", '"<=", term(self.end_time[agent])', '"<=", term(self.end_time[agent], 0.5)'),
        (
            "the delivery is later than every leg",
            "term(self.end_time[agent]) + to_go",
            "term(self.end_time[agent], 1.1) + to_go",
        ),
        (
            "all travel counts twice",
            'self.all_travel(), "<=", term(self.arrival)',
            'self.all_travel(), "<=", term(self.arrival, 0.5)',
        ),
    ],
    "models/cpsat/order.py": [
        *_IN_BOTH,
        _left_out("order_the_agents"),
        _left_out("hand_over_at_the_ends_of_legs"),
        _left_out("travel_by_table", "agent"),
        _left_out("travel_by_flow", "agent"),
        ("the circuit skips the used agents", "_node(agent), ~used)", "_node(agent), used)"),
        (
            "only the first pickup counts",
            "for v in self.legs.pickups[agent]) == used",
            "for v in self.legs.pickups[agent][:1]) == used",
        ),
        ("agents meet only at their first vertex", "[a, b, v] for v in vertices)", "[a, b, v] for v in vertices[:1])"),
        ("an agent takes only from its first giver", "total(taken[agent, v])", "total(taken[agent, v][:1])"),
        ("a table has one leg to each drop-off", "total(legs_to[q]) ==", "total(legs_to[q][:1]) =="),
        ("a flow enters a vertex by one arc only", "inflow = total(rides_to[v])", "inflow = total(rides_to[v][:1])"),
        ("a leg ends only by its first arc", "<= total(rides_to[v])", "<= total(rides_to[v][:1])"),
        ("the agent is waited for twice as long", ">= earliest)", ">= 2 * earliest)"),
        ("every agent waits for every other", ".only_enforce_if(self.follows[a, b])", ""),
        ("a leg ends twice as late", ">= self.begin_time[agent] + self", ">= 2 * self.begin_time[agent] + self"),
        (
            "the delivery is later than every leg",
            ">= self.end_time[agent] + to_go",
            ">= 2 * self.end_time[agent] + to_go",
        ),
        ("all travel counts twice", ">= self.all_travel()", ">= 2 * self.all_travel()"),
    ],
}
