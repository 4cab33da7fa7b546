import Std.Data.HashSet
import Std.Data.TreeMap
import DDT.Feasibility
import DDT.Insist

/-!
# Replaying a long schedule

This applies the statement's own `Allows`, `after` and `MayEnd` to a schedule. It only keeps the areas and the agents'
states in tables, as the plain test of `Feasibility.lean` takes quadratic time.
-/
namespace DDT
open Std

instance : Hashable Edge := ⟨fun edge => hash (edge.tail, edge.head)⟩

/-- A way to decide whether an edge is in an agent's area. Its type leaves it no choice in the answers. -/
structure Instance.AreaTest (problem : Instance) where
  contains : ∀ a edge, Decidable (edge ∈ (problem.agent a).area)

/-- It puts an area in a hash table when its agent first moves. -/
def Instance.areaTest (problem : Instance) (areas : Array (Thunk (HashSet Edge)))
    (are_areas : areas = problem.agents.map fun agent => .mk fun _ => .ofList agent.area) : problem.AreaTest where
  contains a edge :=
    if isAgent : a < areas.size then
      decidable_of_iff (edge ∈ areas[a].get) <| by
        subst are_areas
        simp [Thunk.get, Instance.agent, show a < problem.agents.size by simpa using isAgent]
    else inferInstance

/-- A situation, with a table of the agents that have moved. -/
structure Ledger where
  moved : TreeMap Nat AgentState
  package : PackageState

def Ledger.situation (ledger : Ledger) (first : Situation) : Situation where
  agent a := ledger.moved.getD a (first.agent a)
  package := ledger.package

def Ledger.after (ledger : Ledger) (problem : Instance) (first : Situation) (move : Move) : Ledger :=
  let next := problem.after (ledger.situation first) move
  { moved := ledger.moved.insert move.agent (next.agent move.agent), package := next.package }

/-- A move changes no agent but the mover, so the ledger keeps up with the statement. -/
theorem Ledger.situation_after (ledger : Ledger) (problem : Instance) (first : Situation) (move : Move) :
    (ledger.after problem first move).situation first = problem.after (ledger.situation first) move := by
  simp only [situation, after, Instance.after, TreeMap.getD_insert, Nat.compare_eq_eq, ↓reduceIte,
    eq_comm (a := move.agent)]

/-- The ledger after the moves, if each is allowed. -/
def Ledger.afterAll (ledger : Ledger) (problem : Instance) (areas : problem.AreaTest) (first : Situation) :
    List Move → Except String Ledger
  | [] => .ok ledger
  | move :: rest =>
    have := areas.contains move.agent move.edge
    if problem.Allows (ledger.situation first) move then
      (ledger.after problem first move).afterAll problem areas first rest
    else .error "schedule: each leg must begin at the package, at a handover place"

theorem Ledger.afterAll_sound {ledger last : Ledger} {problem : Instance} {areas : problem.AreaTest} {first : Situation}
    {moves : List Move} (accepted : ledger.afterAll problem areas first moves = .ok last) :
    problem.AllowsAll (ledger.situation first) moves ∧
      moves.foldl problem.after (ledger.situation first) = last.situation first := by
  induction moves generalizing ledger with
  | nil => cases accepted; exact ⟨trivial, rfl⟩
  | cons move rest ih =>
    simp only [afterAll] at accepted
    split at accepted
    next allowed =>
      have later := ledger.situation_after problem first move ▸ ih accepted
      exact ⟨⟨allowed, later.1⟩, later.2⟩
    next => cases accepted

/-- The delivery time of the schedule, if it is feasible. -/
def Instance.replay (problem : Instance) (schedule : Schedule) : Except String Rat := do
  let first := problem.atFirst schedule
  let last ← Ledger.afterAll ⟨∅, first.package⟩ problem (problem.areaTest _ rfl) first schedule.moves
  insist (problem.MayEnd schedule (last.situation first))
    "schedule: it must end at the target, and keep to the ranges and the limit on handovers"
  return last.package.since

theorem Instance.replay_sound {problem : Instance} {schedule : Schedule} {time : Rat}
    (accepted : problem.replay schedule = .ok time) : problem.OneTakes time := by
  simp only [replay, bind_succeeds, insist_succeeds, pure_succeeds] at accepted
  obtain ⟨last, replayed, -, mayEnd, rfl⟩ := accepted
  have atFirst (first : Situation) : Ledger.situation ⟨∅, first.package⟩ first = first := by simp [Ledger.situation]
  obtain ⟨allowed, (atLast : problem.atLast schedule = _)⟩ := atFirst _ ▸ Ledger.afterAll_sound replayed
  exact ⟨schedule, ⟨allowed, atLast ▸ mayEnd⟩, congrArg (·.package.since) atLast⟩

end DDT
