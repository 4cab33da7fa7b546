import DDT.Rules.Completions
import DDT.Rules.Covers

/-!
# The rule `labels`

A *state* is a node with a time, the carrier's travel and the free seats. It is accounted for if it is too late, or if a
label at its node covers it. If the first state is accounted for, and so is every move from every label, and no label is
on the ground at the target, then the case has no route.
-/
namespace DDT.Rules

/-- What it takes to make a move, and to see whether a state is too late. -/
structure Moves where
  fleet : Fleet
  perTick : Nat
  /-- The latest time, in the unit of the prices. -/
  deadline : Int
  /-- By team, the seats of each quota that its boarding counts for. -/
  taken : Array (List Nat)
  seatPrices : List Nat
  completions : Array (List Completion)
  reach : Option (Array Nat)

namespace Moves

/-- Without the seats that no way onward takes. -/
def trim (moves : Moves) (node free : Nat) : Nat :=
  match moves.reach with
  | none => free
  | some reach => free &&& reach.getD node 0

/-- The state after an edge, if the label has the seats and the range for it. -/
def along (moves : Moves) (edge : Edge) (label : Label) : Option Label :=
  let arc := edge.arc
  let travel := (if arc.boards then 0 else label.travel) + arc.travel
  if travel ≤ rangeOf moves.fleet arc.team then
    (if arc.boards then afterBoarding label.free (moves.taken.getD arc.team []) else some label.free).map fun free =>
      { time := max label.time arc.ready + arc.time
        travel := if arc.alights then 0 else travel
        free := moves.trim edge.head free }
  else none

/-- Whether some completion that the state has the range and the seats for ends in time. If not, it is too late. -/
def isHopeful (moves : Moves) (node range : Nat) (state : Label) : Bool :=
  let budget := moves.deadline + worth moves.seatPrices state.free
  let time := state.time * moves.perTick
  let bound : Completion :=
    { cost := budget.toNat - time, wait := budget.toNat, travel := range - state.travel, needed := state.free }
  time ≤ budget && hasWithin bound (moves.completions.getD node [])

/--
By node, the listed labels and the states after their boardings that are not too late, with the soonest first. This is
only a search: any table will do that passes the checks.
-/
partial def gather (moves : Moves) (nodes : Numbering) (edges : List Edge) (allSeats : Nat) (listed : List LabelsAt) :
    Array (Array Label) := Id.run do
  let mut table : Array (Array Label) := .replicate nodes.count #[]
  for entry in listed do
    let node := entry.carrier.elim (nodes.ground entry.vertex) (nodes.aboard · entry.vertex)
    for label in entry.labels do
      table := table.modify node (·.push { label with free := moves.trim node (label.free &&& allSeats) })
  for edge in edges do
    if edge.arc.boards && !edge.arc.alights then
      for label in table[edge.tail]! do
        if let some state := moves.along edge label then
          if moves.isHopeful edge.head (rangeOf moves.fleet edge.arc.team) state then
            table := table.modify edge.head (·.push state)
  return table.map fun labels => (labels.toList.mergeSort (·.time ≤ ·.time)).toArray

end Moves

/-- The labels of a step, by node. -/
structure LabelTable where
  labels : Array (Array Label)
  indexes : Array Covers

def LabelTable.cover (table : LabelTable) (node : Nat) (state : Label) : Bool :=
  let here := table.labels.getD node #[]
  (table.indexes[node]!.find here state).any fun place => here[place]?.any (covers · state)

def accountsFor (moves : Moves) (table : LabelTable) (node range : Nat) (state : Label) : Bool :=
  !moves.isHopeful node range state || table.cover node state

/-- The move along the edge from each label at its tail is accounted for. -/
def accountsForEdge (moves : Moves) (table : LabelTable) (edge : Edge) : Bool :=
  (table.labels.getD edge.tail #[]).all fun label =>
    (moves.along edge label).all (accountsFor moves table edge.head (rangeOf moves.fleet edge.arc.team))

def checkTable (moves : Moves) (table : LabelTable) (edges : List Edge) (source target allSeats : Nat) :
    Except String Unit := do
  require (table.labels.getD target #[]).isEmpty "arrival: there may be no label on the ground at the target"
  require (accountsFor moves table source 0 { time := 0, travel := 0, free := moves.trim source allSeats })
    "start: no label covers the package at the source"
  require (edges.all (accountsForEdge moves table)) "move: no label covers a move from another label"

/-- It searches for the completions and the seats in reach, and checks them. -/
def Moves.of (fleet : Fleet) (latest : Int) (prices : PriceList) (nodes : Numbering) (edges : List Edge)
    (counted : List (Option Nat)) (waits withReach : Bool) : Except String Moves := do
  let target := nodes.ground fleet.target
  let ahead : Lookahead :=
    { fleet, prices, waits
      counted := seatsByTeam fleet (prices.quotas.filter (counted.contains ·.team))
      limit := (prices.budget latest + 1).toNat }
  let completions := ahead.search nodes.count edges target
  require (ahead.isClosed edges target completions) "a fault in the checker: its completions are wrong"
  let taken := seatsByTeam fleet prices.quotas
  let reach := if withReach then some (searchReach nodes.count taken edges) else none
  require (reach.all (isReach taken edges)) "a fault in the checker: its seats in reach are wrong"
  return { fleet, taken, completions, reach
           perTick := prices.perTick
           deadline := latest * prices.perTick
           seatPrices := Rules.seatPrices prices.quotas }

def checkLabels (fleet : Fleet) (latest : Int) (case : Case) (tariff : Tariff) (listed : List LabelsAt)
    (counted : List (Option Nat)) (waits withReach : Bool) : Except String Unit := do
  require (counted.all fun team => tariff.prices.any (·.1 == team)) "a team that is counted needs a price, if only 0"
  require (listed.all fun entry => entry.carrier.isSome || entry.vertex != fleet.target)
    "arrival: there may be no label on the ground at the target"
  let nodes := case.nodes
  let prices := PriceList.of fleet tariff
  let edges := case.arcs.map (plainEdge nodes prices)
  let moves ← Moves.of fleet latest prices nodes edges counted waits withReach
  let allSeats := 2 ^ (prices.quotas.map (·.size)).sum - 1
  let labels := moves.gather nodes edges allSeats listed
  checkTable moves ⟨labels, labels.map .of⟩ edges (nodes.ground fleet.source) (nodes.ground fleet.target) allSeats

end DDT.Rules
