import DDT.Problem
import DDT.Reader.Values

/-!
# Reading an instance

This reader is trusted: it says which `Instance` a file in the format `ddt/1`, `ddt/2` or `ddt/3` stands for.
docs/formats.md defines those. A loop only declares its vertex, and so is in no area.
-/
namespace DDT.Reader
open Std

/-- An object with no key but these. In an instance, a key whose value is null counts as missing. -/
def record (keys : List String) (json : Json) : Read Fields :=
  return (← json.fields keys).filter fun (_, value) => !value matches .null

/-- A length, a time or a speed. -/
def size (json : Json) : Read Rat := do
  let value ← number json
  insist (0 ≤ value) "a length, a time or a speed is negative"
  return value

/-- The instance's graph. -/
structure Network where
  isLine : Bool
  /-- On a line, a vertex is named by its coordinate in lowest terms, and they are numbered from left to right. -/
  vertices : Numbering
  /-- For each vertex, the length of the edge to each neighbour. -/
  around : Array (HashMap Nat Rat)

def Network.of (isLine : Bool) (names : List String) (edges : List (String × String × Rat)) : Read Network := do
  let vertices := Numbering.of names
  let mut around := Array.replicate vertices.size (∅ : HashMap Nat Rat)
  for (one, other, length) in edges do
    let u ← vertices.find "vertex" one
    let v ← vertices.find "vertex" other
    insist (around[u]!.getD v length = length) "an edge is given twice, with different lengths"
    if u ≠ v then around := (around.modify u (·.insert v length)).modify v (·.insert u length)
  return { isLine, vertices, around }

/-- Its vertices are the ends of the edges or, if there are none, the source. -/
def readGraph (given : Fields) : Read Network := do
  let edges ← given.required "edges" (listOf (tripleOf name name size))
  let source ← given.required "source" name
  Network.of false (if edges.isEmpty then [source] else edges.flatMap fun (u, v, _) => [u, v]) edges

/-- Its vertices are the coordinates that the instance names, and an edge joins each to the next. -/
def readLine (given : Fields) (agents : List Fields) : Read Network := do
  let ends ← ["source", "target"].mapM (given.required · number)
  let places ← given.optional "handover_places" (listOf number)
  let intervals ← agents.mapM (·.required "interval" (listOf number))
  let starts ← agents.filterMapM (·.optional "start" number)
  let points := (ends ++ places.getD [] ++ intervals.flatten ++ starts).mergeSort.eraseReps
  let named := points.map fun point => (toString point, point)
  Network.of true (named.map (·.1)) (named.zipWith (fun (u, left) (v, right) => (u, v, right - left)) named.tail)

def Network.vertex (network : Network) (json : Json) : Read Nat := do
  network.vertices.find "vertex" (← if network.isLine then toString <$> number json else name json)

def Network.edge (network : Network) (tail head : Nat) : Read Edge := do
  let some length := network.around[tail]![head]? | throw "an area has an edge that the graph lacks"
  return { tail, head, length }

/-- The ends of all the edges between these vertices, in both directions. -/
def Network.between (network : Network) (vertices : List Nat) : List (Nat × Nat) :=
  let inside := HashSet.ofList vertices
  inside.toList.flatMap fun u => (network.around[u]!.keys.filter inside.contains).map fun v => (u, v)

def areaKeys := ["interval", "vertices", "edges", "arcs"]

/-- Its edges are sorted, so that twins have equal lists. -/
def Network.area (network : Network) (agent : Fields) : Read (List Edge) := do
  let pair := pairOf network.vertex network.vertex
  let ends ← match network.isLine, agent.filter (·.1 ∈ areaKeys) with
    | true, [("interval", json)] => do
      let (low, high) ← pair json
      insist (low ≤ high) "an interval ends before it begins"
      pure (network.between (List.range' low (high + 1 - low)))
    | false, [("vertices", json)] => network.between <$> listOf network.vertex json
    | false, [("edges", json)] => List.flatMap (fun (u, v) => [(u, v), (v, u)]) <$> listOf pair json
    | false, [("arcs", json)] => listOf pair json
    | _, _ => throw "an agent needs one area: an interval on a line, or else vertices, edges or arcs"
  let sorted := ends.mergeSort fun a b => a.1 < b.1 ∨ (a.1 = b.1 ∧ a.2 ≤ b.2)
  (sorted.eraseReps.filter fun (u, v) => u ≠ v).mapM fun (u, v) => network.edge u v

def Network.agent (network : Network) (given : Fields) : Read Agent := do
  let agent : Agent := {
    speed := ← given.required "speed" size
    area := ← network.area given
    start := ← given.optional "start" network.vertex
    loading := (← given.optional "loading" size).getD 0
    ready := (← given.optional "ready" size).getD 0
    range := ← given.optional "range" size
    returns := (← given.optional "returns" flag).getD false }
  insist (0 < agent.speed ∧ (agent.returns → agent.start.isSome ∧ agent.range.isSome))
    "an agent needs a speed above zero, and one that returns needs a start and a range"
  return agent

/-- An instance, with the names by which a certificate speaks of it. -/
structure NamedInstance where
  problem : Instance
  vertices : Numbering
  agents : Numbering

def readInstance (json : Json) : Read NamedInstance := do
  let onlyShown := ["names", "positions", "shapes", "no_fly_zones", "crs", "time_unit"]
  let keys := ["format", "source", "target", "edges", "agents", "handover_places", "max_handovers"] ++ onlyShown
  let given ← record keys json
  insist ((← given.required "format" name) ∈ ["ddt/1", "ddt/2", "ddt/3"])
    "expected an instance in one of the formats ddt/1, ddt/2, ddt/3"
  let agentKeys := ["name", "speed", "start", "loading", "ready", "range", "returns"] ++ areaKeys
  let agents ← given.required "agents" (listOf (record agentKeys))
  let names := Numbering.of (← agents.mapM (·.required "name" name))
  insist (names.size = agents.length) "two agents have one name"
  let network ← if (given.lookup "edges").isSome then readGraph given else readLine given agents
  let problem : Instance := {
    source := ← given.required "source" network.vertex
    target := ← given.required "target" network.vertex
    agents := (← agents.mapM network.agent).toArray
    handoverPlaces := ← given.optional "handover_places" (listOf network.vertex)
    maxHandovers := ← given.optional "max_handovers" (number · >>= wholeNumber) }
  return { problem, vertices := network.vertices, agents := names }

end DDT.Reader
