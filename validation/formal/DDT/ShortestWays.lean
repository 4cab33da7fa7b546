import Std.Data.HashMap
import Std.Data.TreeSet

/-!
# Shortest ways within an area

This is not proved. Its distances are checked by the triangle inequality, and its ways as part of a schedule.
-/
namespace DDT
open Std

/-- A shortest way to a vertex. The ways to different vertices share their links. -/
structure Way (α : Type) where
  length : Nat
  lastFirst : List α

/-- Dijkstra's algorithm. It gives a way to each vertex that the links lead to. -/
@[specialize] def shortestWays {α : Type} (links : List α) (tail head length : α → Nat) (start : Nat) :
    HashMap Nat (Way α) := Id.run do
  let mut leaving : HashMap Nat (List α) := ∅
  for link in links do
    leaving := leaving.alter (tail link) fun others => some (link :: others.getD [])
  let mut found : HashMap Nat (Way α) := {(start, ⟨0, []⟩)}
  let mut queue : TreeSet (Nat × Nat) (compareLex (compareOn (·.1)) (compareOn (·.2))) := {(0, start)}
  for _ in [0 : links.length + 1] do
    let some (distance, vertex) := queue.min? | break
    queue := queue.erase (distance, vertex)
    let some way := found[vertex]? | continue
    if way.length < distance then continue
    for link in leaving.getD vertex [] do
      let further := distance + length link
      if found[head link]?.all (further < ·.length) then
        found := found.insert (head link) ⟨further, link :: way.lastFirst⟩
        queue := queue.insert (further, head link)
  return found

end DDT
