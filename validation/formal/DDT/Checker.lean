import DDT.Graph
import DDT.Legs
import DDT.Replay
import DDT.Steps
import DDT.Teams

/-!
# The checker

`check` is the function that the program `verify` runs, and that `check_sound` in `Soundness.lean` is about.
-/
namespace DDT

/-- A schedule that beats the bound takes at most this many ticks. Without a bound, it is any schedule worth having. -/
def Fleet.latestFor (fleet : Fleet) : Option Rat → Int
  | some bound => bound.ceil - 1
  | none => fleet.longest

/-- Checks that no schedule beats the certificate's bound or, if it has none, that there is no schedule. -/
def checkBound (problem : Instance) (certificate : Certificate) : Except String Unit := do
  insist (0 < certificate.unit) "unit: it must be above zero"
  let fleet ← problem.toFleet certificate
  insist (certificate.levels.isSome → problem.hasFastestFirst certificate.teams)
    "tidy: it needs the teams with the fastest first"
  let latest := fleet.latestFor certificate.bound
  let arcs ← fleet.arcs certificate.levels latest
  checkSteps fleet latest arcs certificate.steps

/-- What the certificate claims. This checks its schedule, but not its bound. -/
def claimOf (problem : Instance) (certificate : Certificate) : Except String Claim :=
  match certificate.status, certificate.bound, certificate.legs with
  | .optimal, some bound, some legs => do
    let time ← problem.replay (← problem.toSchedule legs)
    insist (time ≤ bound * certificate.unit) "schedule: it takes longer than the bound, and so is not proved optimal"
    return .optimal (bound * certificate.unit)
  | .feasible, some bound, some legs => do
    let time ← problem.replay (← problem.toSchedule legs)
    return .feasible (bound * certificate.unit) time
  | .unknown, some bound, none => return .unknown (bound * certificate.unit)
  | .infeasible, none, none => return .infeasible
  | _, _, _ => .error "claim: the status does not fit the bound and the legs"

/-- What the certificate proves, or the first check that fails. -/
def check (problem : Instance) (certificate : Certificate) : Except String Claim := do
  let claim ← claimOf problem certificate
  checkBound problem certificate
  return claim

end DDT
