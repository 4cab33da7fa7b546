import DDT.Rules.Labels
import DDT.Rules.Listing

/-!
# Following the steps of a certificate

Each step works on the newest open case, and no case may be open at the end. The verdicts are those of `steps.py`.
-/
namespace DDT.Rules

def mostOpenCases : Nat := 1000

def ruleOf : Step → String
  | .close .. => "close"
  | .drop .. => "drop"
  | .list .. => "list"
  | .labels .. => "labels"
  | .handover .. => "handover"
  | .boards .. => "boards"
  | .alights .. => "alights"

/-- The cases that take this one's place, with the newest first. If it has a route, one of them has. -/
def applyStep (fleet : Fleet) (latest : Int) (case : Case) : Step → Except String (List Case)
  | .close tariff => do
    requireOnePriceEach tariff
    close fleet latest case tariff
    return []
  | .drop tariff => do
    requireOnePriceEach tariff
    return [← drop fleet latest case tariff]
  | .list tariff teams => do
    requireOnePriceEach tariff
    return [← listLegs fleet latest case tariff teams]
  | .labels tariff labels counted waits reach => do
    requireOnePriceEach tariff
    checkLabels fleet latest case tariff labels counted waits reach
    return []
  | .handover vertex => splitOnHandover fleet case vertex
  | .boards team vertices => do
    requireNoTwin fleet team
    return splitOnStop case (fun arc => arc.boards && arc.team == team) (·.tail) vertices
  | .alights team vertices => do
    requireNoTwin fleet team
    return splitOnStop case (fun arc => arc.alights && arc.team == team) (·.head) vertices

/-- It follows the steps that are left after `done` others, on the open cases with the newest first. -/
def followSteps (fleet : Fleet) (latest : Int) (done : Nat) : List Step → List Case → Except String Unit
  | [], [] => .ok ()
  | [], _ :: _ => .error "the steps leave a case open"
  | _ :: _, [] => .error s!"step {done}: no case is left for it"
  | step :: steps, case :: older =>
    match applyStep fleet latest case step with
    | .error message => .error s!"step {done}, {ruleOf step}: {message}"
    | .ok newer =>
      if (newer ++ older).length ≤ mostOpenCases then followSteps fleet latest (done + 1) steps (newer ++ older)
      else .error "steps: they open over 1,000 cases at once, which is the limit"

end DDT.Rules

/-- It succeeds if the steps show that no route within that time keeps to the arcs. -/
def DDT.checkSteps (fleet : Fleet) (latest : Int) (arcs : List Arc) (steps : List Step) : Except String Unit :=
  Rules.followSteps fleet latest 0 steps [.of fleet arcs []]
