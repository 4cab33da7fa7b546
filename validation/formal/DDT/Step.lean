/-!
# The steps of a certificate

They are as in the file, but with numbers for the names of teams and vertices.
-/
namespace DDT

/-- The prices of one step. Each number is a multiple of `perUnit / perTick` ticks. -/
structure Tariff where
  perUnit : Nat
  perTick : Nat
  /-- For each boarding of a team or, where it is `none`, of any. Their order is that of the seats. -/
  prices : List (Option Nat × Nat)
  /-- By team, for each tick of its travel. -/
  rangePrices : List (Nat × Nat) := []
  /-- By vertex. Of two for one vertex, the later counts. -/
  headStarts : List (Nat × Nat) := []

structure Label where
  time : Nat
  travel : Nat
  /-- A bit for each seat that is still free. -/
  free : Nat
deriving DecidableEq, Inhabited

/-- The labels at a vertex: with a carrier of that team, or on the ground. -/
structure LabelsAt where
  vertex : Nat
  carrier : Option Nat
  labels : List Label

inductive Step where
  | close (tariff : Tariff)
  | drop (tariff : Tariff)
  | list (tariff : Tariff) (teams : List Nat)
  | labels (tariff : Tariff) (labels : List LabelsAt) (counted : List (Option Nat)) (waits reach : Bool)
  | handover (vertex : Nat)
  | boards (team : Nat) (vertices : List Nat)
  | alights (team : Nat) (vertices : List Nat)

end DDT
