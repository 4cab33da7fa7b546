"""A circuit over the agents, with a table for each one's travel. The formulas are in docs/formulations.md."""

from collections import defaultdict
from typing import Any

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import Domain, IntVar, LinearExpr

from ddt.core.limits import Limits
from ddt.core.schedule import Schedule
from ddt.models.cpsat.engine import CpSatModel, IntegerTime
from ddt.models.legs import Legs
from ddt.models.scale import Scale

DEPOT = -1  # the circuit's node before the first agent and after the last
NOWHERE = -1  # the pickup and drop-off of an agent that is not used


class CpSatOrder(CpSatModel):
    def __init__(self, legs: Legs, scale: Scale, limits: Limits) -> None:
        times = [time for own in legs.times for time in own.values()]
        times += [legs.travels[agent].ready[v] for agent in legs.agents for v in legs.pickups[agent]]
        super().__init__(legs.numbered, IntegerTime(times, 4 * len(legs.agents) if legs.timed else 0, scale))
        self.legs = legs
        self.used: dict[int, IntVar] = {}
        self.pickup: dict[int, IntVar] = {}
        self.dropoff: dict[int, IntVar] = {}
        self.travel: dict[int, IntVar] = {}
        self.follows: dict[tuple[int, int], IntVar] = {}
        for agent in legs.agents:
            limits.check_time()
            self._add_agent(agent)
        self._order_the_agents()
        self._meet_at_handovers(limits)
        self._balance_each_vertex(limits)
        total = LinearExpr.sum(list(self.travel.values()))
        self.native.minimize(self._arrival(total, self.time(scale.horizon), limits) if legs.timed else total)

    def parameters(self, threads: int | None) -> dict[str, Any]:
        """Presolve turns the tables into a form that the linear relaxation can use."""
        return super().parameters(threads) | {"cp_model_presolve": self.time.is_safe_to_presolve}

    def _add_agent(self, agent: int) -> None:
        name, legs = self.names.agent[agent], self.legs
        rows = [(0, NOWHERE, NOWHERE, 0), *((1, *ends, self.time(time)) for ends, time in legs.times[agent].items())]
        self.used[agent] = self.native.new_bool_var(f"used_{name}")
        self.pickup[agent] = self._one_of(f"pickup_{name}", [NOWHERE, *legs.pickups[agent]])
        self.dropoff[agent] = self._one_of(f"dropoff_{name}", [NOWHERE, *legs.dropoffs[agent]])
        self.travel[agent] = self._one_of(f"travel_{name}", [row[-1] for row in rows])
        columns = [self.used[agent], self.pickup[agent], self.dropoff[agent], self.travel[agent]]
        self.native.add_allowed_assignments(columns, rows)
        self.nonzeros += 4 * len(rows)

    def _one_of(self, name: str, values: list[int]) -> IntVar:
        return self.native.new_int_var_from_domain(Domain.from_values(values), name)

    def _order_the_agents(self) -> None:
        legs, source, target = self.legs, self.numbered.source, self.numbered.target
        pairs = [
            *((DEPOT, agent) for agent in legs.agents if source in legs.pickups[agent]),
            *legs.handovers,
            *((agent, DEPOT) for agent in legs.agents if target in legs.dropoffs[agent]),
        ]
        names = [*self.names.agent, "depot."]
        self.follows = {(a, b): self.native.new_bool_var(f"follows_{names[a]}_{names[b]}") for a, b in pairs}
        no_agent = self.native.new_bool_var("no_agent")
        self.require(no_agent == (source == target))
        # A node with a loop is skipped.
        loops = [(0, 0, no_agent), *((agent + 1, agent + 1, ~used) for agent, used in self.used.items())]
        self.native.add_circuit([*loops, *((a + 1, b + 1, arc) for (a, b), arc in self.follows.items())])
        self.nonzeros += len(loops) + len(pairs)

    def _meet_at_handovers(self, limits: Limits) -> None:
        for (a, b), arc in limits.paced(self.follows.items()):
            left = self.numbered.source if a == DEPOT else self.dropoff[a]
            taken = self.numbered.target if b == DEPOT else self.pickup[b]
            self.require(left == taken).only_enforce_if(arc)

    def _balance_each_vertex(self, limits: Limits) -> None:
        """Implied by the circuit, but the linear relaxation cannot see that: what is put down is picked up."""
        source, target = self.numbered.source, self.numbered.target
        balance: dict[int, list[LinearExpr]] = defaultdict(list)
        for kind, sign, variables, places in (
            ("takes", 1, self.pickup, self.legs.pickups),
            ("leaves", -1, self.dropoff, self.legs.dropoffs),
        ):
            for agent, variable in variables.items():
                limits.check_time()
                for v in places[agent]:
                    is_here = self.native.new_bool_var(f"{kind}_{self.names.agent[agent]}_{self.names.vertex[v]}")
                    self.require(variable == v).only_enforce_if(is_here)
                    self.require(variable != v).only_enforce_if(~is_here)
                    balance[v].append(sign * is_here)
        for v, terms in balance.items():
            self.require(LinearExpr.sum(terms) == (v == source) - (v == target))

    def _arrival(self, total_travel: LinearExpr, horizon: int, limits: Limits) -> IntVar:
        """Each agent leaves once it is at its pickup, and once the agent before it has arrived."""
        arrival = self.native.new_int_var(0, horizon, "arrival")
        leaves = {}
        for agent in self.legs.agents:
            name, ready = self.names.agent[agent], self.legs.travels[agent].ready
            rows = [(NOWHERE, 0), *((vertex, self.time(ready[vertex])) for vertex in self.legs.pickups[agent])]
            is_there = self._one_of(f"ready_{name}", [time for _, time in rows])
            self.native.add_allowed_assignments([self.pickup[agent], is_there], rows)
            self.nonzeros += 2 * len(rows)
            leaves[agent] = self.native.new_int_var(0, horizon, f"leaves_{name}")
            self.require(leaves[agent] >= is_there)
            self.require(arrival >= leaves[agent] + self.travel[agent])
        for a, b in limits.paced(self.legs.handovers):
            self.require(leaves[b] >= leaves[a] + self.travel[a]).only_enforce_if(self.follows[a, b])
        self.require(arrival >= total_travel)
        return arrival

    def uses(self, agent: int) -> IntVar:
        return self.used[agent] if agent in self.used else self.native.new_constant(0)

    def schedule(self, solver: cp_model.CpSolver) -> Schedule:
        successor = {a: b for (a, b), arc in self.follows.items() if solver.value(arc)}
        order, agent = [], DEPOT
        while (agent := successor.get(agent, DEPOT)) != DEPOT:
            order.append((agent, solver.value(self.pickup[agent]), solver.value(self.dropoff[agent])))
        return self.legs.schedule(order)
