import Std.Data.HashMap
import Std.Data.HashSet
import DDT.Route
import DDT.Step

/-!
# Cases, and the rules that split them
-/
namespace DDT.Rules

/-- Fails with that message unless the condition holds. -/
@[macro_inline] def require (condition : Bool) (message : String) : Except String Unit :=
  if condition then .ok () else .error message

/--
Small numbers for the nodes of the graph, so that tables can be arrays. A node that is not listed has the number 0.
The proofs hold for any numbering, even one that gives two nodes the same number.
-/
structure Numbering where
  vertexCount : Nat
  numbers : Std.HashMap Nat Nat

namespace Numbering

def count (nodes : Numbering) : Nat := nodes.numbers.size + 1

def ground (nodes : Numbering) (vertex : Nat) : Nat := nodes.numbers.getD vertex 0

def aboard (nodes : Numbering) (team vertex : Nat) : Nat :=
  nodes.numbers.getD ((team + 1) * nodes.vertexCount + vertex) 0

def tail (nodes : Numbering) (arc : Arc) : Nat :=
  if arc.boards then nodes.ground arc.tail else nodes.aboard arc.team arc.tail

def head (nodes : Numbering) (arc : Arc) : Nat :=
  if arc.alights then nodes.ground arc.head else nodes.aboard arc.team arc.head

/-- It lists the source, the target and the ends of the arcs. -/
def of (fleet : Fleet) (arcs : List Arc) : Numbering :=
  let add (numbers : Std.HashMap Nat Nat) (key : Nat) := numbers.insertIfNew key (numbers.size + 1)
  let key (onGround : Bool) (team vertex : Nat) := if onGround then vertex else (team + 1) * fleet.vertexCount + vertex
  let addEnds numbers (arc : Arc) :=
    add (add numbers (key arc.boards arc.team arc.tail)) (key arc.alights arc.team arc.head)
  { vertexCount := fleet.vertexCount, numbers := arcs.foldl addEnds (add (add {} fleet.source) fleet.target) }

end Numbering

/-- An arc with the numbers of its two nodes, and its priced length. -/
structure Edge where
  arc : Arc
  tail : Nat
  head : Nat
  weight : Nat
deriving Inhabited

/-- The routes that keep to these arcs, and alight at each of these vertices. -/
structure Case where
  arcs : List Arc
  handovers : List Nat
  nodes : Numbering

/-- The case with its nodes numbered afresh. -/
def Case.of (fleet : Fleet) (arcs : List Arc) (handovers : List Nat) : Case :=
  { arcs, handovers, nodes := .of fleet arcs }

def Case.keep (case : Case) (isKept : Arc → Bool) : Case := { case with arcs := case.arcs.filter isKept }

/-- The package does not change hands at the vertex, or it does. -/
def splitOnHandover (fleet : Fleet) (case : Case) (vertex : Nat) : Except String (List Case) := do
  require (vertex != fleet.source && vertex != fleet.target) "the vertex must be neither the source nor the target"
  let without := case.keep fun arc => !(arc.boards && arc.tail == vertex) && !(arc.alights && arc.head == vertex)
  return [without, { case with handovers := case.handovers.insert vertex }]

/-- A route with at most one such stop has it elsewhere, or among the vertices. -/
def splitOnStop (case : Case) (isStop : Arc → Bool) (place : Arc → Nat) (vertices : List Nat) : List Case :=
  let among := Std.HashSet.ofList vertices
  [case.keep fun arc => !isStop arc || !among.contains (place arc),
   case.keep fun arc => !isStop arc || among.contains (place arc)]

def requireNoTwin (fleet : Fleet) (team : Nat) : Except String Unit :=
  require ((fleet.team team).size ≤ 1) "it must be an agent without a twin"

end DDT.Rules
