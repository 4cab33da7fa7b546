import DDT.Rules.Prices
import DDT.Rules.Search

/-!
# The rules `close` and `drop`

The required handovers cut a route into stretches. One begins at the source and one at each handover; one ends at the
target and one at each handover. The package comes to such a vertex only once, so it arrives at *doubles* of the nodes,
from which no ride goes on.

Python's distances are here *potentials*: tables that obey the triangle inequality. Two changes keep them natural
numbers, and alter no verdict. They stop at `limit`, which also stands for "out of reach". And those toward the ends of
the stretches are raised by `Network.shortest`.
-/
namespace DDT.Rules

/-- Where one stretch ends, and where the next begins with a head start. -/
structure Joint where
  sink : Nat
  origin : Nat
  headStart : Nat

/-- A case with prices. -/
structure Network where
  count : Nat
  edges : List Edge
  /-- The target and the source. -/
  ends : Joint
  joints : List Joint
  /-- The priced length of a route and all the head starts add up to less than this. -/
  limit : Nat
  /-- The priced length up to an arc is at least its `ready` times this. It is 0 if there are several stretches. -/
  perReady : Nat

/-- The edge of an arc. The double of a node has its number plus `nodes.count`. -/
def cutEdge (nodes : Numbering) (prices : PriceList) (handovers : Std.HashSet Nat) (arc : Arc) : Edge :=
  let arrives := (!arc.boards || arc.alights) && handovers.contains arc.head
  { arc
    tail := if arrives && !arc.moves then nodes.tail arc + nodes.count else nodes.tail arc
    head := if arrives then nodes.head arc + nodes.count else nodes.head arc
    weight := prices.weight arc }

def jointAt (nodes : Numbering) (headStarts : Std.HashMap Nat Nat) (vertex : Nat) : Joint :=
  { sink := nodes.ground vertex + nodes.count, origin := nodes.ground vertex, headStart := headStarts.getD vertex 0 }

/-- They count only if there are several stretches. -/
def headStartsOf (case : Case) (tariff : Tariff) : Std.HashMap Nat Nat :=
  if case.handovers.isEmpty then {} else .ofList (tariff.headStarts.map fun pair => (pair.1, pair.2 * tariff.perUnit))

def Network.of (fleet : Fleet) (latest : Int) (case : Case) (prices : PriceList) (headStarts : Std.HashMap Nat Nat) :
    Network :=
  let nodes := case.nodes
  let joints := case.handovers.map (jointAt nodes headStarts)
  let headStart := headStarts.getD fleet.source 0
  { count := if case.handovers.isEmpty then nodes.count else 2 * nodes.count
    edges := case.arcs.map (cutEdge nodes prices (.ofList case.handovers))
    ends := { sink := nodes.ground fleet.target, origin := nodes.ground fleet.source, headStart }
    joints
    limit := (prices.budget latest + (headStart + (joints.map (·.headStart)).sum : Nat) + 1).toNat
    perReady := if case.handovers.isEmpty then prices.perTick else 0 }

namespace Network

/-- The table is at most the distance from the beginning of a stretch, with its head start. -/
def isBefore (network : Network) (before : Array Nat) : Bool :=
  (network.ends :: network.joints).all (fun joint => before.getD joint.origin 0 ≤ joint.headStart) &&
  network.edges.all fun edge => before.getD edge.head 0 ≤ before.getD edge.tail 0 + edge.weight

/-- The least that all the stretches add up to. -/
def shortest (network : Network) (before : Array Nat) : Nat :=
  ((network.ends :: network.joints).map fun joint => before.getD joint.sink 0).sum

/-- The table is at most the distance to the end of a stretch, plus the least that the other stretches add up to. -/
def isAfter (network : Network) (before after : Array Nat) : Bool :=
  let shortest := network.shortest before
  (network.ends :: network.joints).all (fun joint => after.getD joint.sink 0 + before.getD joint.sink 0 ≤ shortest) &&
  network.edges.all fun edge => after.getD edge.tail 0 ≤ edge.weight + after.getD edge.head 0

def searchBefore (network : Network) : Array Nat :=
  distances network.count network.limit (·.tail) (·.head) network.edges
    ((network.ends :: network.joints).map fun joint => (joint.origin, joint.headStart))

def searchAfter (network : Network) (before : Array Nat) : Array Nat :=
  let shortest := network.shortest before
  distances network.count network.limit (·.head) (·.tail) network.edges
    ((network.ends :: network.joints).map fun joint => (joint.sink, shortest - before.getD joint.sink 0))

/-- The least priced length of a stretch up to the end of this edge. -/
def through (network : Network) (before : Array Nat) (edge : Edge) : Nat :=
  max (before.getD edge.tail 0) (edge.arc.ready * network.perReady) + edge.weight

/-- What `narrow` makes of the two checked potentials, or no arcs if the prices leave no room for a route. -/
@[inline] def narrowed (network : Network) (narrow : (before after : Array Nat) → Except String (List Arc)) :
    Except String (List Arc) := do
  let before := network.searchBefore
  require (network.isBefore before) "a fault in the checker: its distances from the source are wrong"
  if network.limit ≤ network.shortest before then return []
  let after := network.searchAfter before
  require (network.isAfter before after) "a fault in the checker: its distances to the target are wrong"
  narrow before after

/-- The arcs through which a stretch can go within the limit. -/
def hopefulArcs (network : Network) (before after : Array Nat) : List Arc :=
  network.edges.filterMap fun edge =>
    if network.through before edge + after.getD edge.head 0 < network.limit then some edge.arc else none

end Network

def close (fleet : Fleet) (latest : Int) (case : Case) (tariff : Tariff) : Except String Unit := do
  let network := Network.of fleet latest case (.of fleet tariff) (headStartsOf case tariff)
  let before := network.searchBefore
  require (network.isBefore before) "a fault in the checker: its distances from the source are wrong"
  require (network.limit ≤ network.shortest before) "the prices leave room for a schedule that beats the bound"

def drop (fleet : Fleet) (latest : Int) (case : Case) (tariff : Tariff) : Except String Case := do
  let network := Network.of fleet latest case (.of fleet tariff) (headStartsOf case tariff)
  let arcs ← network.narrowed fun before after => .ok (network.hopefulArcs before after)
  return .of fleet arcs case.handovers

end DDT.Rules
