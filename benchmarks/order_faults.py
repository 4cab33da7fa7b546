"""A slip in each family of constraints of the two order models, for planted_faults.py.

Most families get two: one that loosens the model, and one that tightens it. A family that no optimum needs, such as
the ranks, can be wrong only by being too tight.
"""


def _left_out(family: str, argument: str = "") -> tuple[str, str, str]:
    return f"{family} is left out", f" self.{family}({argument})\n", " pass\n"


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
        ("two agents leave the depot", "self.numbered.source != self.numbered.target)", "2)"),
        ("agents meet only at their first vertex", "[a, b, v] for v in vertices)", "[a, b, v] for v in vertices[:1])"),
        ("there are only two ranks", '[agent]}", count - 1)', '[agent]}", 1)'),
        ("a table's leg need not begin at the pickup", '"==", total(beginning)', '">=", total(beginning[1:])'),
        ("a table's leg need not end at the drop-off", '"==", total(ending)', '">=", []'),
        ("a flow need not be conserved", 'inflow, "==", outflow)', 'inflow, "<=", outflow, plus=1)'),
        ("an agent cannot stop where it could begin", 'total(takes + leaves), "<=", 1)', 'total(leaves), "<=", 0)'),
        (
            "the agent is waited for twice as long",
            'is_there, "<=", term(self.begins[agent])',
            'is_there, "<=", term(self.begins[agent], 0.5)',
        ),
        ("the big M of a wait is too small", "plus=self.horizon)", "plus=self.horizon * 0.9)"),
        ("a leg ends twice as late", 'done, "<=", term(self.ends[agent])', 'done, "<=", term(self.ends[agent], 0.5)'),
        (
            "the delivery is later than every leg",
            "term(self.ends[agent]) + to_go",
            "term(self.ends[agent], 1.1) + to_go",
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
        ("the circuit skips the used agents", "agent + 1, ~used)", "agent + 1, used)"),
        (
            "only the first pickup counts",
            "for v in self.legs.pickups[agent]) == used",
            "for v in self.legs.pickups[agent][:1]) == used",
        ),
        ("agents meet only at their first vertex", "[a, b, v] for v in vertices)", "[a, b, v] for v in vertices[:1])"),
        ("an agent takes only from its first giver", "total(taken[agent, v])", "total(taken[agent, v][:1])"),
        ("a table has one leg to each drop-off", "total(ending) ==", "total(ending[:1]) =="),
        ("a flow enters a vertex by one arc only", "inflow = total(entering[v])", "inflow = total(entering[v][:1])"),
        ("a leg ends only by its first arc", "<= total(entering[v])", "<= total(entering[v][:1])"),
        ("the agent is waited for twice as long", ">= is_there", ">= 2 * is_there"),
        ("every agent waits for every other", ".only_enforce_if(self.follows[a, b])", ""),
        ("a leg ends twice as late", ">= self.begins[agent] + self", ">= 2 * self.begins[agent] + self"),
        ("the delivery is later than every leg", ">= self.ends[agent] + to_go", ">= 2 * self.ends[agent] + to_go"),
        ("all travel counts twice", ">= self.all_travel()", ">= 2 * self.all_travel()"),
    ],
}
