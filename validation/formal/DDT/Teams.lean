import Std.Data.HashSet
import DDT.Certificate
import DDT.Insist
import DDT.Problem
import DDT.Relay
import DDT.ShortestWays

/-!
# From an instance to a fleet

The certificate groups the agents into teams of twins, and says whose range counts. Times are rounded down to ticks.
-/
namespace DDT
open Std

/-- The whole ticks in a time. -/
def wholeTicks (unit time : Rat) : Nat := (time / unit).floor.toNat

/-- `pace` is in ticks for each unit of length. The product is not reduced, as that is slow for long numbers. -/
def Edge.toRide (pace : Rat) (edge : Edge) : Ride :=
  ⟨edge.tail, edge.head, (edge.length.num * pace.num / (edge.length.den * pace.den : Nat)).toNat⟩

/-- Times from a vertex, or to it. -/
abbrev Timetable := HashMap Nat Nat

/-- The times from the origin, which are none if there is no origin. -/
def timetable (rides : List Ride) (tail head : Ride → Nat) : Option Nat → Timetable
  | none => ∅
  | some origin => (shortestWays rides tail head (·.time) origin).map fun _ way => way.length

/-- The table has a time for both ends of every ride. -/
def Timetable.covers (table : Timetable) (rides : List Ride) : Bool :=
  rides.all fun ride => table.contains ride.tail && table.contains ride.head

/-- Where the agent must end, if anywhere. -/
def Agent.home (agent : Agent) : Option Nat := if agent.returns then agent.start else none

/-- Rounding down makes sense for it. -/
abbrev Agent.IsValid (agent : Agent) : Prop :=
  0 < agent.speed ∧ 0 ≤ agent.loading ∧ 0 ≤ agent.ready ∧ ∀ edge ∈ agent.area, 0 ≤ edge.length

/-- The team of `size` such agents. Its two tables come from an unproved search, and are checked here. -/
def Agent.toTeam (agent : Agent) (size : Nat) (unit : Rat) : Except String Team := do
  insist agent.IsValid "teams: an agent has no speed, or a negative time or length"
  let rides := agent.area.map (Edge.toRide (1 / agent.speed / unit))
  let approach := timetable rides (·.tail) (·.head) agent.start
  let wayHome := timetable rides (·.head) (·.tail) agent.home
  insist ((agent.start.isSome → approach.covers rides) ∧ (agent.home.isSome → wayHome.covers rides))
    "teams: an area is not connected"
  insist ((∀ start ∈ agent.start, approach.getD start 0 = 0) ∧
      ∀ ride ∈ rides, approach.getD ride.head 0 ≤ approach.getD ride.tail 0 + ride.time)
    "teams: the times from a start are wrong, which is a bug in this program"
  insist ((∀ home ∈ agent.home, wayHome.getD home 0 = 0) ∧
      ∀ ride ∈ rides, wayHome.getD ride.tail 0 ≤ ride.time + wayHome.getD ride.head 0)
    "teams: the times to a start are wrong, which is a bug in this program"
  return {
    size, rides
    loading := wholeTicks unit agent.loading
    ready := wholeTicks unit agent.ready
    range := agent.range.map fun range => wholeTicks unit (range / agent.speed)
    hasStart := agent.start.isSome
    approach := (approach.getD · 0)
    wayHome := (wayHome.getD · 0) }

def Agent.withoutRange (agent : Agent) : Agent := { agent with range := none, returns := false }

/-- The team of these agents, which must be twins. Their ranges are ignored unless one of them `isCounted`. -/
def Instance.toTeam (problem : Instance) (unit : Rat) (isCounted : Nat → Bool) (members : List Nat) :
    Except String Team := do
  let agents := members.map problem.agent
  let agents := if members.any isCounted then agents else agents.map (·.withoutRange)
  let first := agents.headD default
  insist (∀ agent ∈ agents.tail, agent = first) "teams: the agents in one of them differ"
  first.toTeam members.length unit

/-- The most legs that a schedule can have, if no agent has two. -/
def Instance.mostLegs (problem : Instance) : Nat :=
  match problem.maxHandovers with
  | none => problem.agents.size
  | some most => min problem.agents.size (most + 1)

def Instance.toFleet (problem : Instance) (certificate : Certificate) : Except String Fleet := do
  insist ([] ∉ certificate.teams ∧ certificate.teams.flatten.mergeSort = List.range problem.agents.size)
    "teams: each agent must be in exactly one, and none may be empty"
  let counted := HashSet.ofList certificate.ranges
  let teams ← certificate.teams.mapM (problem.toTeam certificate.unit counted.contains)
  let places := HashSet.ofList (problem.handoverPlaces.getD [])
  return {
    vertexCount := certificate.vertexCount
    source := problem.source
    target := problem.target
    teams := teams.toArray
    places := if problem.handoverPlaces.isSome then some places.contains else none
    mostLegs := problem.mostLegs }

/-- The format asks this of a tidy certificate. No proof needs it. -/
def Instance.hasFastestFirst (problem : Instance) (teams : List (List Nat)) : Bool :=
  let speeds := teams.map fun members => (problem.agent (members.headD 0)).speed
  (speeds.zip speeds.tail).all fun (higher, lower) => lower ≤ higher

end DDT
