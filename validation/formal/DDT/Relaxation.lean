import DDT.Problem
import DDT.Relay

/-!
# A fleet that relaxes an instance

A team *relaxes* an agent if it can do all that the agent can, and is no slower. `TeamsSound.lean` shows that the
checker's fleet relaxes the instance, and `OneLeg.lean` that a feasible schedule then gives a relay.
-/
namespace DDT

/-- That many ticks last no longer than that time. -/
def Fits (unit : Rat) (ticks : Nat) (time : Rat) : Prop := ticks * unit ≤ time

namespace Fits
variable {unit s t : Rat} {m n : Nat}

theorem zero (h : 0 ≤ t) : Fits unit 0 t := by simpa [Fits] using h

theorem add (first : Fits unit m s) (second : Fits unit n t) : Fits unit (m + n) (s + t) := by
  simp only [Fits, Rat.natCast_add, Rat.add_mul] at *
  grind

theorem longer (h : Fits unit m s) (le : s ≤ t) : Fits unit m t := Rat.le_trans h le

theorem fewer (h : Fits unit n t) (positive : 0 < unit) (le : m ≤ n) : Fits unit m t :=
  Rat.le_trans (Rat.mul_le_mul_of_nonneg_right (Rat.natCast_le_natCast.2 le) (Rat.le_of_lt positive)) h

theorem max (first : Fits unit m t) (second : Fits unit n t) : Fits unit (max m n) t := by
  rw [Nat.max_def]
  split <;> assumption

end Fits

/-- The ride goes along the edge, and is no slower than an agent of that speed. -/
structure Ride.Relaxes (ride : Ride) (unit speed : Rat) (edge : Edge) : Prop where
  tail_eq : ride.tail = edge.tail
  head_eq : ride.head = edge.head
  fits : Fits unit ride.time (edge.length / speed)

structure Team.Relaxes (team : Team) (unit : Rat) (agent : Agent) : Prop where
  speed_pos : 0 < agent.speed
  consistent : team.Consistent
  rides : ∀ edge ∈ agent.area, ∃ ride ∈ team.rides, ride.Relaxes unit agent.speed edge
  loading : Fits unit team.loading agent.loading
  ready : Fits unit team.ready agent.ready
  /-- Whole ticks that are within the agent's range are within the team's. -/
  range : ∀ most, team.range = some most →
    ∃ range ∈ agent.range, ∀ ticks, Fits unit ticks (range / agent.speed) → ticks ≤ most
  /-- The approach is 0 wherever the agent may begin. -/
  approach_zero : ∀ vertex, (∀ start ∈ agent.start, vertex = start) → team.approach vertex = 0
  /-- The way home is 0 wherever the agent may end. -/
  wayHome_zero : ∀ vertex, (agent.returns → ∀ start ∈ agent.start, vertex = start) → team.wayHome vertex = 0

/-- Each agent has a team that relaxes it, the teams are large enough, and the fleet's rules are no stricter. -/
structure Fleet.Relaxes (fleet : Fleet) (unit : Rat) (problem : Instance) (teamOf : Nat → Nat) : Prop where
  unit_pos : 0 < unit
  source_eq : fleet.source = problem.source
  target_eq : fleet.target = problem.target
  is_team : ∀ a < problem.agents.size, teamOf a < fleet.teams.size
  team : ∀ a < problem.agents.size, (fleet.team (teamOf a)).Relaxes unit (problem.agent a)
  sizes : ∀ agents : List Nat, agents.Nodup → (∀ a ∈ agents, a < problem.agents.size) →
    ∀ team < fleet.teams.size, agents.countP (teamOf · == team) ≤ (fleet.team team).size
  places : ∀ vertex, (∀ places ∈ problem.handoverPlaces, vertex = problem.source ∨ vertex ∈ places) →
    fleet.mayPickUp vertex = true
  most_legs : ∀ legs ≤ problem.agents.size, (∀ most ∈ problem.maxHandovers, legs ≤ most + 1) → legs ≤ fleet.mostLegs

/-- A list without repeats is no longer than one that has all its members. -/
theorem length_le_of_nodup_of_subset {few many : List Nat} (nodup : few.Nodup) (subset : few ⊆ many) :
    few.length ≤ many.length := by
  induction few generalizing many with
  | nil => simp
  | cons a rest ih =>
    have mem : a ∈ many := subset List.mem_cons_self
    have := ih (many := many.erase a) (List.nodup_cons.1 nodup).2 (by intro b; grind)
    grind

end DDT
