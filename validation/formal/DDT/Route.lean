import DDT.Relay

/-!
# Routes

The steps of a certificate speak of a graph. It has a node *on the ground* for each vertex, and a node for each team and
vertex. A *route* is a tidy relay, written as a path in that graph.
-/
namespace DDT

/--
An arc begins on the ground if it `boards`, and ends there if it `alights`. One that does neither is a ride, and one
that does both is a whole leg. Its `tail` and `head` are vertices.
-/
structure Arc where
  team : Nat
  tail : Nat
  head : Nat
  boards : Bool
  alights : Bool
  time : Nat
  /-- No route passes its tail sooner. -/
  ready : Nat
  /-- What it takes of its team's range. -/
  travel : Nat
deriving DecidableEq, Inhabited

/-- Whether it is a ride or a whole leg, and so brings the package to its head. -/
def Arc.moves (arc : Arc) : Bool := arc.boards == arc.alights

/-- The arc is of that team, between those vertices, and boards and alights as given. -/
structure Arc.Is (arc : Arc) (team tail head : Nat) (boards alights : Bool) : Prop where
  team_eq : arc.team = team
  tail_eq : arc.tail = tail
  head_eq : arc.head = head
  boards_eq : arc.boards = boards
  alights_eq : arc.alights = alights

/-- One ride or more, and then an alighting. -/
inductive Riding (team : Nat) : Nat → Nat → List Arc → Prop
  | last {u v : Nat} {ride alighting : Arc} :
    ride.Is team u v false false → alighting.Is team v v false true → Riding team u v [ride, alighting]
  | more {u v w : Nat} {ride : Arc} {rest : List Arc} :
    ride.Is team u v false false → Riding team v w rest → Riding team u w (ride :: rest)

/-- The arcs of one leg, from the ground to the ground. -/
inductive IsLeg (team : Nat) : Nat → Nat → List Arc → Prop
  | whole {u v : Nat} {arc : Arc} : arc.Is team u v true true → IsLeg team u v [arc]
  | ridden {u v : Nat} {boarding : Arc} {rest : List Arc} :
    boarding.Is team u u true false → Riding team u v rest → IsLeg team u v (boarding :: rest)

def travelOf (arcs : List Arc) : Nat := (arcs.map (·.travel)).sum

/-- The arcs of a leg keep to the team's range. Without a range, they count no travel. -/
def Team.Lasts (team : Team) (leg : List Arc) : Prop :=
  match team.range with
  | none => travelOf leg = 0
  | some range =>
    travelOf leg ≤ range ∧
    (∀ arc ∈ leg, arc.boards = false → arc.alights = false → arc.travel = arc.time) ∧
    (∀ before arc later, leg = before ++ arc :: later → arc.boards = false → team.approach arc.tail ≤ travelOf before)

/-- Legs in a row, from one vertex to another. None ends where it begins. -/
inductive Fleet.Legs (fleet : Fleet) : Nat → Nat → List Arc → Prop
  | nil {u : Nat} : Legs fleet u u []
  | cons {team u v w : Nat} {leg rest : List Arc} :
    team < fleet.teams.size → u ≠ v → IsLeg team u v leg → (fleet.team team).Lasts leg →
    Legs fleet v w rest → Legs fleet u w (leg ++ rest)

/-- The time at the end of the arcs, for a package that is at their beginning at that time. -/
def arrival (time : Nat) (arcs : List Arc) : Nat := arcs.foldl (fun time arc => max time arc.ready + arc.time) time

/-- The arcs are a route that brings the package to the target by that time. -/
structure Fleet.IsRoute (fleet : Fleet) (route : List Arc) (latest : Int) : Prop where
  legs : fleet.Legs fleet.source fleet.target route
  in_time : (arrival 0 route : Int) ≤ latest
  team_sizes : ∀ team < fleet.teams.size,
    route.countP (fun arc => arc.boards && arc.team == team) ≤ (fleet.team team).size
  most_legs : route.countP (·.boards) ≤ fleet.mostLegs
  /-- The package is brought only once to a vertex at which it is put down. -/
  comes_once : ∀ stop ∈ route, stop.alights = true →
    route.countP (fun arc => arc.moves && arc.head == stop.head) ≤ 1

/-- No route within that time keeps to these arcs. This is what the steps of a certificate show. -/
def Fleet.HasNoRoute (fleet : Fleet) (arcs : List Arc) (latest : Int) : Prop :=
  ∀ route, fleet.IsRoute route latest → ¬ ∀ arc ∈ route, arc ∈ arcs

end DDT
