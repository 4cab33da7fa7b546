import DDT.Rules.Potentials

/-!
# The rule `list`

It puts whole legs in place of some teams' boardings, rides and alightings. From each boarding, a search finds the least
time of riding to each node, as far as the range and the prices allow.
-/
namespace DDT.Rules

/-- What the search from one boarding needs. -/
structure Outing where
  boarding : Edge
  /-- By node, the rides and alightings. -/
  leaving : Array (List Edge)
  after : Array Nat
  limit : Nat
  /-- The least priced length up to the end of the boarding. -/
  cost : Nat
  range : Nat
  perTick : Nat
  perTravel : Nat

namespace Outing

/-- Whether a leg that has ridden for that time may go on along the edge. -/
def allows (outing : Outing) (time : Nat) (edge : Edge) : Bool :=
  outing.boarding.arc.travel + time + edge.arc.travel ≤ outing.range &&
  outing.cost + time * (outing.perTick + outing.perTravel) + edge.weight + outing.after.getD edge.head 0 < outing.limit

/-- Dijkstra's algorithm along the rides that are allowed. -/
partial def search (outing : Outing) : Std.HashMap Nat Nat := Id.run do
  let mut ridden : Std.HashMap Nat Nat := {(outing.boarding.head, 0)}
  let mut queue : NodeQueue := Heap.push {} (0, outing.boarding.head)
  while !queue.isEmpty do
    let (time, node) := queue.least
    queue := queue.pop
    if time == ridden[node]! then
      for edge in outing.leaving[node]! do
        let later := time + edge.arc.time
        if !edge.arc.alights && outing.allows time edge && ridden[edge.head]?.all (later < ·) then
          ridden := ridden.insert edge.head later
          queue := queue.push (later, edge.head)
  return ridden

/-- The table has the boarding's node, and no ride that is allowed improves it. -/
def isClosed (outing : Outing) (ridden : Std.HashMap Nat Nat) : Bool :=
  ridden[outing.boarding.head]? == some 0 &&
  ridden.toList.all fun (node, time) => (outing.leaving.getD node []).all fun edge =>
    edge.arc.alights || !outing.allows time edge || ridden[edge.head]?.any (· ≤ time + edge.arc.time)

/-- The agent has no other leg, so this one may be charged for its whole range. -/
def wholeLeg (outing : Outing) (head time : Nat) : Arc :=
  let boarding := outing.boarding.arc
  { boarding with head, alights := true, time := boarding.time + time, travel := outing.range }

def legs (outing : Outing) (ridden : Std.HashMap Nat Nat) : List Arc :=
  ridden.toList.flatMap fun (node, time) => (outing.leaving.getD node []).filterMap fun edge =>
    if edge.arc.alights && edge.arc.head != outing.boarding.arc.tail && outing.allows time edge then
      some (outing.wholeLeg edge.arc.head time)
    else none

end Outing

/-- The legs of all the outings, in front of those arcs. -/
def addLegs : List Outing → List Arc → Except String (List Arc)
  | [], arcs => .ok arcs
  | outing :: rest, arcs =>
    let ridden := outing.search
    if outing.isClosed ridden then addLegs rest (outing.legs ridden ++ arcs)
    else .error "a fault in the checker: its times of riding are wrong"

def Outing.of (fleet : Fleet) (prices : PriceList) (network : Network) (before after : Array Nat)
    (leaving : Array (List Edge)) (boarding : Edge) : Outing :=
  { boarding, leaving, after
    limit := network.limit
    cost := network.through before boarding
    range := rangeOf fleet boarding.arc.team
    perTick := prices.perTick
    perTravel := prices.ofTravel.getD boarding.arc.team 0 }

def withListedLegs (fleet : Fleet) (prices : PriceList) (network : Network) (listed : Std.HashSet Nat)
    (before after : Array Nat) : Except String (List Arc) := do
  require (network.edges.all (·.tail < network.count)) "a fault in the checker: its nodes are numbered wrongly"
  let leaving := edgesBy network.count (·.tail) (network.edges.filter (!·.arc.boards))
  let boardings := network.edges.filter fun edge =>
    listed.contains edge.arc.team && edge.arc.boards && !edge.arc.alights
  let kept := network.edges.filter fun edge => !listed.contains edge.arc.team || (edge.arc.boards && edge.arc.alights)
  addLegs (boardings.map (.of fleet prices network before after leaving)) (kept.map (·.arc))

def listLegs (fleet : Fleet) (latest : Int) (case : Case) (tariff : Tariff) (teams : List Nat) :
    Except String Case := do
  require (case.handovers.isEmpty && teams.all fun team => (fleet.team team).range.isSome)
    "legs are listed only for teams with a range, and before any handover is required"
  let prices := PriceList.of fleet tariff
  let network := Network.of fleet latest case prices {}
  let arcs ← network.narrowed (withListedLegs fleet prices network (.ofList teams))
  return .of fleet arcs []

end DDT.Rules
