import Std.Data.HashMap
import Std.Data.HashSet
import DDT.Route

/-!
# The arcs of the graph

`Fleet.arcs` lists the arcs that a route may need, as `graph.py` does. This file has only definitions.
`DDT.GraphSound` proves that no other arc is needed.
-/
namespace DDT
open Std (HashMap HashSet)

namespace Tidy

/-- Puts the value at the front of its key's group. -/
def enter {α : Type} (key : Nat) (value : α) (groups : HashMap Nat (List α)) : HashMap Nat (List α) :=
  groups.insert key (value :: groups.getD key [])

/-- For each key, the values that are paired with it, in their order. -/
def group {α : Type} (pairs : List (Nat × α)) : HashMap Nat (List α) :=
  pairs.foldr (fun (key, value) groups => enter key value groups) ∅

/-- For each vertex, the rides that lead into it or out of it. -/
def ridesAt (team : Team) : HashMap Nat (List Ride) :=
  team.rides.foldr (fun ride groups => enter ride.tail ride (enter ride.head ride groups)) ∅

/-- The vertices of the team's area, each once. -/
def verticesOf (team : Team) : List Nat :=
  (team.rides.foldl (fun seen ride => (seen.insert ride.tail).insert ride.head) (∅ : HashSet Nat)).toList

/-! ## Useful stops

An earlier team in the fleet is the *higher* one. Two teams need not meet at a vertex if the higher one is free and has
all the rides of the lower one there, as it could take over.
-/

/-- Such a team can be anywhere at any time. -/
def isFree (team : Team) : Bool := !team.hasStart && team.ready == 0 && team.range.isNone

/-- The times of some rides, by their tails and heads. -/
abbrev Timetable := HashMap (Nat × Nat) Nat

def timetable (rides : List Ride) : Timetable :=
  rides.foldl (fun table ride => table.insert (ride.tail, ride.head) ride.time) (.emptyWithCapacity rides.length)

/-- Whether the table has a ride between the same vertices that is no slower. -/
def covers (table : Timetable) (ride : Ride) : Bool := table[(ride.tail, ride.head)]?.any (· ≤ ride.time)

/-- A team at one vertex, with its rides into it and out of it. -/
structure Visitor where
  team : Nat
  isFree : Bool
  rides : List Ride

/-- For each vertex, the teams that come there, with the highest first. -/
def visitors (fleet : Fleet) : HashMap Nat (List Visitor) :=
  group <| (List.range fleet.teams.size).flatMap fun index =>
    (ridesAt (fleet.team index)).toList.map fun (vertex, rides) =>
      (vertex, { team := index, isFree := isFree (fleet.team index), rides })

/-- Those of the rides that the visitor could take, if it is free. -/
def Visitor.offers (visitor : Visitor) (rides : List Ride) : List Ride := if visitor.isFree then rides else []

/-- The visitors that some higher team cannot replace. Every higher team can take over the rides in `common`. -/
def stopsForHigher (common : List Ride) : List Visitor → List Nat
  | [] => []
  | visitor :: lower =>
    let table := timetable common
    let (shared, own) := visitor.rides.partition (covers table)
    let others := stopsForHigher (visitor.offers shared) lower
    if own.isEmpty then others else visitor.team :: others

/--
The visitors that cannot replace some lower team, and rides that stand for those of all the visitors. A ride that is
covered by another may be left out of these, which keeps the work linear.
-/
def stopsForLower : List Visitor → List Nat × List Ride
  | [] => ([], [])
  | visitor :: lower =>
    let (others, wanted) := stopsForLower lower
    let table := timetable (visitor.offers visitor.rides)
    let missed := wanted.dropWhile (covers table)
    (if missed.isEmpty then others else visitor.team :: others, visitor.rides ++ missed)

/-- The visitors of one vertex that may have to meet another there. -/
def stopsAmong : List Visitor → List Nat
  | [] => []
  | highest :: lower => stopsForHigher (highest.offers highest.rides) lower ++ (stopsForLower (highest :: lower)).1

/-- The pairs of a team and a vertex at which it may have to meet another team. -/
def meetings (fleet : Fleet) : HashSet (Nat × Nat) :=
  HashSet.ofList <| (visitors fleet).toList.flatMap fun (vertex, here) => (stopsAmong here).map (·, vertex)

/-- Twins need to meet only if they have a range. -/
def twinsMeet (team : Team) : Bool := team.range.isSome && team.size > 1

/-! ## Backward rides

The certificate gives each vertex a level. Each ride that goes up must go up by one, and all those out of one level must
begin at one vertex, its *gate*. A relay that is above a gate has passed it, and so need not ride back into it.
-/

def ascents (fleet : Fleet) (level : Nat → Nat) : List Ride :=
  fleet.teams.toList.flatMap fun team => team.rides.filter fun ride => level ride.tail < level ride.head

def gatesOf (level : Nat → Nat) (ascents : List Ride) : HashMap Nat Nat :=
  ascents.foldl (fun gates ride => gates.insert (level ride.tail) ride.tail) ∅

def isGate (level : Nat → Nat) (gates : HashMap Nat Nat) (vertex : Nat) : Bool := gates[level vertex]? == some vertex

/-! ## The arcs -/

/-- Which boardings, alightings and rides the graph keeps. -/
structure Pruning where
  /-- Whether a team may board or alight at a vertex. -/
  isStop : (team vertex : Nat) → Bool
  isBackward : Ride → Bool

/-- Without levels, everything is kept. -/
def pruning (fleet : Fleet) : Option (Nat → Nat) → Except String Pruning
  | none => .ok { isStop := fun _ _ => true, isBackward := fun _ => false }
  | some level =>
    let ascents := ascents fleet level
    let gates := gatesOf level ascents
    if fleet.places.isSome then
      .error "tidy: it needs the teams with the fastest first, and an instance without handover places"
    else if level fleet.source ≠ 0 then
      .error "tidy: the source must have the level 0"
    else if !ascents.all fun ride => level ride.head == level ride.tail + 1 && isGate level gates ride.tail then
      .error "tidy: the rides out of a level must begin at one vertex, and go up by one"
    else
      let meetings := meetings fleet
      .ok {
        isStop := fun team vertex =>
          vertex == fleet.source || vertex == fleet.target || twinsMeet (fleet.team team) ||
            meetings.contains (team, vertex)
        isBackward := fun ride => level ride.head < level ride.tail && isGate level gates ride.head }

/-- What a time on the move takes of the team's range. -/
def counted (team : Team) (time : Nat) : Nat := if team.range.isSome then time else 0

/-- Whether the team can come to `u`, ride for that time, and go home from `v`. -/
def inRange (team : Team) (u time v : Nat) : Bool :=
  team.range.all fun range => team.approach u + time + team.wayHome v ≤ range

def rideArc (fleet : Fleet) (index : Nat) (ride : Ride) : Arc :=
  let team := fleet.team index
  { team := index, tail := ride.tail, head := ride.head, boards := false, alights := false, time := ride.time
    ready := team.ready + team.approach ride.tail + team.loading, travel := counted team ride.time }

def boardingArc (fleet : Fleet) (index vertex : Nat) : Arc :=
  let team := fleet.team index
  { team := index, tail := vertex, head := vertex, boards := true, alights := false, time := team.loading
    ready := team.ready + team.approach vertex, travel := counted team (team.approach vertex) }

def alightingArc (fleet : Fleet) (index vertex : Nat) : Arc :=
  let team := fleet.team index
  { team := index, tail := vertex, head := vertex, boards := false, alights := true, time := 0
    ready := 0, travel := counted team (team.wayHome vertex) }

def mayBoard (fleet : Fleet) (vertex : Nat) : Bool := vertex != fleet.target && fleet.mayPickUp vertex

def mayAlight (fleet : Fleet) (vertex : Nat) : Bool :=
  vertex != fleet.source && (vertex == fleet.target || fleet.mayPickUp vertex)

/-- The arcs of one team. An arc is left out if no leg with it is in range. -/
def teamArcs (fleet : Fleet) (pruning : Pruning) (index : Nat) : List Arc :=
  let team := fleet.team index
  let rides := team.rides.filter fun ride => inRange team ride.tail ride.time ride.head && !pruning.isBackward ride
  let stops := (verticesOf team).filter fun vertex => pruning.isStop index vertex && inRange team vertex 0 vertex
  rides.map (rideArc fleet index) ++
    (stops.filter (mayBoard fleet)).map (boardingArc fleet index) ++
    (stops.filter (mayAlight fleet)).map (alightingArc fleet index)

/-! ## The longest relay -/

/-- No agent of the team keeps the package waiting beyond this time. -/
def longestWait (team : Team) : Nat :=
  team.ready + team.rides.foldr (fun ride most => max (max (team.approach ride.tail) (team.approach ride.head)) most) 0

/-- No leg that takes each ride at most once lasts longer. -/
def longestLeg (team : Team) : Nat := team.loading + (team.rides.map (·.time)).sum

end Tidy

/-- The arcs that a route within that time may need. The `levels` are the certificate's `tidy`, if that is not null. -/
def Fleet.arcs (fleet : Fleet) (levels : Option (Nat → Nat)) (latest : Int) : Except String (List Arc) :=
  (Tidy.pruning fleet levels).map fun pruning =>
    (List.range fleet.teams.size).flatMap fun index =>
      (Tidy.teamArcs fleet pruning index).filter fun arc => ((arc.ready + arc.time : Nat) : Int) ≤ latest

/-- If there is a relay, there is one within this time, in which no leg takes a ride twice. -/
def Fleet.longest (fleet : Fleet) : Nat :=
  let indices := List.range fleet.teams.size
  indices.foldr (fun index most => max (Tidy.longestWait (fleet.team index)) most) 0 +
    (indices.map fun index => (fleet.team index).size * Tidy.longestLeg (fleet.team index)).sum

end DDT
