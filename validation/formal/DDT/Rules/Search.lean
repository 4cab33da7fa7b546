import DDT.Rules.Case

/-!
# Tools for the searches

Nothing is proved of a search. Its result is only a hint, which the rule that asked for it then checks.
-/
namespace DDT.Rules

/-- A binary heap. -/
structure Heap (α : Type) (isLess : α → α → Bool) where
  items : Array α := #[]

namespace Heap
variable {α : Type} [Inhabited α] {isLess : α → α → Bool}

@[specialize] private partial def siftUp (isLess : α → α → Bool) (items : Array α) (place : Nat) : Array α :=
  let parent := (place - 1) / 2
  if place > 0 && isLess items[place]! items[parent]! then siftUp isLess (items.swapIfInBounds place parent) parent
  else items

@[specialize] private partial def siftDown (isLess : α → α → Bool) (items : Array α) (place : Nat) : Array α :=
  let left := 2 * place + 1
  let child := if left + 1 < items.size && isLess items[left + 1]! items[left]! then left + 1 else left
  if child < items.size && isLess items[child]! items[place]! then
    siftDown isLess (items.swapIfInBounds place child) child
  else items

@[inline] def isEmpty (heap : Heap α isLess) : Bool := heap.items.isEmpty

@[inline] def least (heap : Heap α isLess) : α := heap.items[0]!

@[inline] def push (heap : Heap α isLess) (item : α) : Heap α isLess :=
  let place := heap.items.size
  ⟨siftUp isLess (heap.items.push item) place⟩

/-- Without its least item. -/
@[inline] def pop (heap : Heap α isLess) : Heap α isLess :=
  let last := heap.items.size - 1
  ⟨siftDown isLess (heap.items.swapIfInBounds 0 last).pop 0⟩

end Heap

/-- Pairs of a distance and a node, with the nearest first. -/
abbrev NodeQueue := Heap (Nat × Nat) (fun a b => a.1 < b.1)

/-- For each node below `count`, the edges that have it as that end. -/
@[inline] def edgesBy (count : Nat) (nodeOf : Edge → Nat) (edges : List Edge) : Array (List Edge) :=
  edges.foldl (fun groups edge => groups.modify (nodeOf edge) (edge :: ·)) (Array.replicate count [])

/-- Edges by number, in a chain for each node. Unlike lists, these arrays are compact in memory. -/
private structure Chains where
  /-- By node, its last edge. The number 0 is no edge, and ends each chain. -/
  last : Array Nat
  previous : Array Nat := #[0]
  far : Array Nat := #[0]
  weight : Array Nat := #[0]

@[inline] private def Chains.add (chains : Chains) (near far weight : Nat) : Chains :=
  let number := chains.previous.size
  let previous := chains.previous.push chains.last[near]!
  { previous, last := chains.last.set! near number, far := chains.far.push far, weight := chains.weight.push weight }

/--
Dijkstra's algorithm, from pairs of a node and its distance, along each edge from its `near` end to its `far` end.
A node that is further than `cap`, or out of reach, gets the distance `cap`.
-/
@[specialize] partial def distances (count cap : Nat) (near far : Edge → Nat) (edges : List Edge)
    (seeds : List (Nat × Nat)) : Array Nat := Id.run do
  let onward : Chains :=
    edges.foldl (fun chains edge => chains.add (near edge) (far edge) edge.weight) { last := .replicate count 0 }
  let mut found := Array.replicate count cap
  let mut queue : NodeQueue := {}
  for (node, distance) in seeds do
    if distance < found[node]! then
      found := found.set! node distance
      queue := queue.push (distance, node)
  while !queue.isEmpty do
    let (distance, node) := queue.least
    queue := queue.pop
    if distance == found[node]! then
      let mut edge := onward.last[node]!
      while edge != 0 do
        let next := onward.far[edge]!
        let further := distance + onward.weight[edge]!
        if further < found[next]! then
          found := found.set! next further
          queue := queue.push (further, next)
        edge := onward.previous[edge]!
  return found

end DDT.Rules
