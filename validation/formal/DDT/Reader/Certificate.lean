import DDT.Certificate
import DDT.Reader.Instance

/-!
# Reading a certificate

The format is `ddt-certificate/4`. This reader need not be trusted, as the theorem holds for whatever it returns.
-/
namespace DDT.Reader
open Std

/-- In a number of a certificate. -/
def mostDigits := 200000

def shortNumber (json : Json) : Read Rat := do
  let text := match json with
    | .number text | .string text => text
    | _ => ""
  insist (text.utf8ByteSize ≤ mostDigits ∨ ∀ part ∈ text.splitOn "/", part.length ≤ mostDigits)
    "a number has over 200,000 digits, which is the limit"
  number json

def natural (json : Json) : Read Nat := shortNumber json >>= wholeNumber

def seats (json : Json) : Read Nat := do
  if let .string text := json then
    if !text.isEmpty ∧ text.utf8ByteSize ≤ mostDigits ∧ text.all (fun c => (hexDigit? c).isSome) then
      return valueOfDigits 16 text.toUTF8 0 text.utf8ByteSize
  throw "expected 1 to 200,000 hexadecimal digits for the seats of a label"

def readStatus : Json → Read Status
  | .string "optimal" => return .optimal
  | .string "infeasible" => return .infeasible
  | .string "feasible" => return .feasible
  | .string "unknown" => return .unknown
  | _ => throw "expected optimal, infeasible, feasible or unknown"

def readLeg (agent vertex : Json → Read Nat) (json : Json) : Read Leg := do
  let given ← json.fields ["agent", "route"]
  return { agent := ← given.required "agent" agent, route := ← given.required "route" (listOf vertex) }

/-- The level of each vertex, which is 0 where it is missing. -/
def readLevels (vertices : Numbering) : Json → Read (Array Nat)
  | .object fields => fields.foldlM (init := Array.replicate vertices.size 0) fun levels (vertex, level) =>
    return levels.set! (← vertices.find "vertex" vertex) (← natural level)
  | _ => throw "expected an object with the level of some vertices, or null"

def readTariff (team vertex : Json → Read Nat) (given : Fields) : Read Tariff := do
  let unit ← given.required "unit" shortNumber
  insist (0 < unit) "the unit must be above zero"
  return {
    perUnit := unit.num.toNat
    perTick := unit.den
    prices := ← given.required "prices" (listOf (pairOf (nullOr team) natural))
    rangePrices := (← given.optional "range_prices" (listOf (pairOf team natural))).getD []
    headStarts := (← given.optional "head_starts" (listOf (pairOf vertex natural))).getD [] }

def readLabelsAt (team vertex : Json → Read Nat) (json : Json) : Read LabelsAt := do
  let (vertex, carrier, labels) ← tripleOf vertex (nullOr team) (listOf (tripleOf natural natural seats)) json
  return { vertex, carrier, labels := labels.map fun (time, travel, free) => { time, travel, free } }

def readStep (team vertex : Json → Read Nat) (json : Json) : Read Step := do
  let .object given := json | throw "expected an object"
  let given : Fields := given
  let only (keys : List String) := discard (json.fields ("rule" :: keys))
  let tariffWith (keys : List String) := only ("unit" :: "prices" :: keys) *> readTariff team vertex given
  match ← given.required "rule" name with
  | "close" => return .close (← tariffWith ["range_prices", "head_starts"])
  | "drop" => return .drop (← tariffWith ["range_prices", "head_starts"])
  | "list" => return .list (← tariffWith ["range_prices", "agents"]) (← given.required "agents" (listOf team))
  | "labels" =>
    return .labels (← tariffWith ["labels", "counted", "waits", "reach"])
      (← given.required "labels" (listOf (readLabelsAt team vertex)))
      ((← given.optional "counted" (listOf (nullOr team))).getD [])
      ((← given.optional "waits" flag).getD false)
      ((← given.optional "reach" flag).getD false)
  | "handover" =>
    only ["vertex"]
    return .handover (← given.required "vertex" vertex)
  | "boards" =>
    only ["agent", "vertices"]
    return .boards (← given.required "agent" team) (← given.required "vertices" (listOf vertex))
  | "alights" =>
    only ["agent", "vertices"]
    return .alights (← given.required "agent" team) (← given.required "vertices" (listOf vertex))
  | _ => throw "expected one of the rules close, drop, list, labels, handover, boards, alights"

def hasKnownFormat : Json → Bool
  | .object fields => (fields.lookup "format" matches some (.string "ddt-certificate/4"))
  | _ => false

def readCertificate (named : NamedInstance) (json : Json) : Read Certificate := do
  let given ← json.fields ["format", "status", "legs", "unit", "bound", "teams", "ranges", "tidy", "steps"]
  let agent := named.agents.read "agent"
  let vertex := named.vertices.read "vertex"
  let teams ← given.required "teams" (listOf (listOf name))
  -- Any of its agents stands for a team.
  let teamOf : Numbering := .ofList (teams.zipIdx.flatMap fun (members, team) => members.map (·, team))
  let levels ← given.required "tidy" (nullOr (readLevels named.vertices))
  return {
    status := ← given.required "status" readStatus
    legs := ← given.required "legs" (nullOr (listOf (readLeg agent vertex)))
    unit := ← given.required "unit" shortNumber
    bound := ← given.required "bound" (nullOr shortNumber)
    teams := ← teams.mapM (·.mapM (named.agents.find "agent"))
    ranges := (← given.required "ranges" (listOf name)).filterMap named.agents.get?
    levels := levels.map fun levels vertex => levels.getD vertex 0
    steps := ← given.required "steps" (listOf (readStep (teamOf.read "agent") vertex))
    vertexCount := named.vertices.size }

end DDT.Reader
