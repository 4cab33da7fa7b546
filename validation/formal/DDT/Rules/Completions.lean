import DDT.Rules.Seats

/-!
# Completions

What the rest of a route needs at least: time, range and seats.
-/
namespace DDT.Rules

/-- A way from a node to the target. From the time t, its arrival and its prices add up to max(t + cost, wait). -/
structure Completion where
  cost : Nat
  wait : Nat
  /-- What it takes of the present carrier's range. -/
  travel : Nat
  /-- The seats that it takes, of those that are counted. -/
  needed : Nat
deriving Inhabited

/-- It is no worse in any respect but perhaps its cost. -/
def Completion.asksNoMore (one other : Completion) : Bool :=
  one.wait ≤ other.wait && one.travel ≤ other.travel && isSubset one.needed other.needed

/-- Whether one of the completions is no worse than the bound. They should come with the cheapest first. -/
def hasWithin (bound : Completion) : List Completion → Bool
  | [] => false
  | one :: dearer => one.cost ≤ bound.cost && (one.asksNoMore bound || hasWithin bound dearer)

/-- The edge of an arc in a step `labels`, which has no doubles and no prices for ranges. -/
def plainEdge (nodes : Numbering) (prices : PriceList) (arc : Arc) : Edge :=
  { arc, tail := nodes.tail arc, head := nodes.head arc, weight := arc.time * prices.perTick + prices.fare arc }

/-- The least that the carrier has travelled before an arc. A boarding's own travel is its approach. -/
def travelBefore (fleet : Fleet) (arc : Arc) : Nat :=
  if arc.boards || (fleet.team arc.team).range.isNone then 0 else (fleet.team arc.team).approach arc.tail

/-- What the completions of a step keep track of. -/
structure Lookahead where
  fleet : Fleet
  prices : PriceList
  /-- By team, the seats of each counted quota that its boarding counts for. -/
  counted : Array (List Nat)
  waits : Bool
  /-- It is above the budget. -/
  limit : Nat

namespace Lookahead

/-- The completion with an edge in front, or `none` if no route could end like that. -/
def extend (ahead : Lookahead) (edge : Edge) (rest : Completion) : Option Completion :=
  let arc := edge.arc
  let cost := rest.cost + edge.weight
  let wait :=
    if ahead.waits then max (rest.wait + ahead.prices.fare arc) (arc.ready * ahead.prices.perTick + cost) else 0
  let travel := arc.travel + rest.travel
  if max cost wait < ahead.limit ∧ travelBefore ahead.fleet arc + travel ≤ rangeOf ahead.fleet arc.team then
    if arc.boards then
      (beforeBoarding rest.needed (ahead.counted.getD arc.team [])).map fun needed =>
        { cost, wait, travel := 0, needed }
    else some { cost, wait, travel, needed := rest.needed }
  else none

/-- The table has the empty completion at the target, and no edge leads back to a completion that it lacks. -/
def isClosed (ahead : Lookahead) (edges : List Edge) (target : Nat) (table : Array (List Completion)) : Bool :=
  hasWithin ⟨0, 0, 0, 0⟩ (table.getD target []) &&
  edges.all fun edge => (table.getD edge.head []).all fun rest =>
    (ahead.extend edge rest).all (hasWithin · (table.getD edge.tail []))

/-- In this order, a completion comes before all that it beats. -/
private def comesFirst (one other : Completion × Nat) : Bool :=
  let (a, b) := (one.1, other.1)
  if a.cost != b.cost then a.cost < b.cost
  else if a.wait != b.wait then a.wait < b.wait
  else if a.travel != b.travel then a.travel < b.travel
  else a.needed < b.needed

/-- For each node, the completions that no other beats in every respect, with the cheapest first. -/
partial def search (ahead : Lookahead) (count : Nat) (edges : List Edge) (target : Nat) :
    Array (List Completion) := Id.run do
  let entering := edgesBy count (·.head) edges
  let mut found : Array (List Completion) := .replicate count []
  let mut queue : Heap (Completion × Nat) comesFirst := Heap.push {} (⟨0, 0, 0, 0⟩, target)
  while !queue.isEmpty do
    let (completion, node) := queue.least
    queue := queue.pop
    if !found[node]!.any (·.asksNoMore completion) then
      found := found.modify node (completion :: ·)
      for edge in entering[node]! do
        if let some longer := ahead.extend edge completion then
          if !found[edge.tail]!.any (·.asksNoMore longer) then
            queue := queue.push (longer, edge.tail)
  return found.map (·.reverse)

end Lookahead

end DDT.Rules
