/-!
# Relays

The problem as the checker sees it: agents in teams of twins, with their times rounded down to whole ticks. A *relay*
is a schedule in that form. It lists only the edges on which the package is carried, each as early as it can be.
-/
namespace DDT

/-- An arc of a team's area, with its time in ticks. -/
structure Ride where
  tail : Nat
  head : Nat
  time : Nat
deriving DecidableEq, Inhabited

/-- Agents that are twins. -/
structure Team where
  /-- The number of its agents. -/
  size : Nat
  rides : List Ride
  loading : Nat
  ready : Nat
  /-- As a time on the move. -/
  range : Option Nat
  hasStart : Bool
  /-- At most the time from its start to a vertex. -/
  approach : Nat → Nat
  /-- At most the time from a vertex to its start, if that counts against its range, and otherwise 0. -/
  wayHome : Nat → Nat
deriving Inhabited

/-- The two tables of a team obey the triangle inequality. -/
structure Team.Consistent (team : Team) : Prop where
  approach_le : ∀ ride ∈ team.rides, team.approach ride.head ≤ team.approach ride.tail + ride.time
  wayHome_le : ∀ ride ∈ team.rides, team.wayHome ride.tail ≤ ride.time + team.wayHome ride.head
  approach_free : team.hasStart = false → ∀ vertex, team.approach vertex = 0

structure Fleet where
  /-- The number of vertices. It only sizes tables, and no proof depends on it. -/
  vertexCount : Nat
  source : Nat
  target : Nat
  teams : Array Team
  /-- The handover places, if the instance lists any. -/
  places : Option (Nat → Bool)
  mostLegs : Nat

def Fleet.team (fleet : Fleet) (index : Nat) : Team := fleet.teams[index]!

def Fleet.Consistent (fleet : Fleet) : Prop := ∀ index < fleet.teams.size, (fleet.team index).Consistent

def Fleet.mayPickUp (fleet : Fleet) (vertex : Nat) : Bool :=
  match fleet.places with
  | none => true
  | some isPlace => vertex == fleet.source || isPlace vertex

/-- One edge of a relay. If it `boards`, a new agent of the team takes the package first. -/
structure Hop where
  team : Nat
  ride : Ride
  boards : Bool
deriving DecidableEq

/-- Where a relay has got to. -/
structure Progress where
  vertex : Nat
  time : Nat
  carrier : Option Nat
  /-- How long the carrier has been on the move. -/
  travel : Nat

def Fleet.start (fleet : Fleet) : Progress := { vertex := fleet.source, time := 0, carrier := none, travel := 0 }

def Fleet.after (fleet : Fleet) (now : Progress) (hop : Hop) : Progress :=
  let team := fleet.team hop.team
  let approach := team.approach now.vertex
  { vertex := hop.ride.head
    time := (if hop.boards then max now.time (team.ready + approach) + team.loading else now.time) + hop.ride.time
    carrier := some hop.team
    travel := (if hop.boards then approach else now.travel) + hop.ride.time }

structure Fleet.Allows (fleet : Fleet) (now : Progress) (hop : Hop) : Prop where
  is_team : hop.team < fleet.teams.size
  in_area : hop.ride ∈ (fleet.team hop.team).rides
  from_here : hop.ride.tail = now.vertex
  at_place : hop.boards = true → fleet.mayPickUp now.vertex = true
  rides_on : hop.boards = false → now.carrier = some hop.team
  in_range : ∀ range, (fleet.team hop.team).range = some range →
    (fleet.after now hop).travel + (fleet.team hop.team).wayHome hop.ride.head ≤ range

def Fleet.Carries (fleet : Fleet) : Progress → List Hop → Prop
  | _, [] => True
  | now, hop :: rest => fleet.Allows now hop ∧ fleet.Carries (fleet.after now hop) rest

def Fleet.finish (fleet : Fleet) (now : Progress) (hops : List Hop) : Progress := hops.foldl fleet.after now

/-- The hops are a relay that brings the package to the target by that time. -/
structure Fleet.Delivers (fleet : Fleet) (hops : List Hop) (latest : Nat) : Prop where
  carries : fleet.Carries fleet.start hops
  at_target : (fleet.finish fleet.start hops).vertex = fleet.target
  in_time : (fleet.finish fleet.start hops).time ≤ latest
  team_sizes : ∀ team < fleet.teams.size,
    hops.countP (fun hop => hop.boards && hop.team == team) ≤ (fleet.team team).size
  most_legs : hops.countP (·.boards) ≤ fleet.mostLegs

end DDT
