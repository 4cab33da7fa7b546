import DDT.Certificate
import DDT.Insist
import DDT.Problem
import DDT.ShortestWays

/-!
# The certificate's schedule

Its legs are written out as moves, each as early as it can be, with a shortest approach and a shortest way home. Nothing
is proved about that, since `Instance.replay` then tests the result against the statement itself.
-/
namespace DDT
open Std

/-- A shortest way within the agent's area. -/
def Agent.way (agent : Agent) (origin goal : Nat) : Except String (List Edge) := do
  if origin = goal then return []
  let scale := agent.area.foldl (fun scale edge => scale.lcm edge.length.den) 1
  let wholeLength (edge : Edge) := edge.length.num.toNat * (scale / edge.length.den)
  match (shortestWays agent.area (·.tail) (·.head) wholeLength origin)[goal]? with
  | some way => return way.lastFirst.reverse
  | none => throw "its agent has no way there, or none back"

/-- The edges of the agent's area that lead along the route. -/
def Agent.edgesAlong (agent : Agent) (route : List Nat) : Except String (List Edge) :=
  let area := HashMap.ofList (agent.area.map fun edge => ((edge.tail, edge.head), edge))
  (route.zip route.tail).mapM fun ends => area[ends]?.elim (throw "it leaves its agent's area") pure

/-- Adds moves over these edges, without a break from that time on. It also gives the time at which they end. -/
def Instance.addMoves (problem : Instance) (agent : Nat) (carries : Bool) (edges : List Edge) (moves : Array Move)
    (time : Rat) : Array Move × Rat :=
  edges.foldl (init := (moves, time)) fun (moves, departure) edge =>
    (moves.push { agent, edge, departure, carries }, departure + edge.length / (problem.agent agent).speed)

/-- Adds the moves of a leg, for a package that is at its pickup at that time. It also gives the time of its end. -/
def Instance.addLeg (problem : Instance) (leg : Leg) (moves : Array Move) (time : Rat) :
    Except String (Array Move × Rat) := do
  let agent := problem.agent leg.agent
  let pickup :: next :: further := leg.route | throw "it must have an edge"
  let start := agent.start.getD pickup
  let carried ← agent.edgesAlong leg.route
  let approach ← agent.way start pickup
  let wayHome ← if agent.returns then agent.way (further.getLastD next) start else pure []
  let (moves, arrival) := problem.addMoves leg.agent false approach moves agent.ready
  let (moves, dropOff) := problem.addMoves leg.agent true carried moves (max time arrival + agent.loading)
  let (moves, _) := problem.addMoves leg.agent false wayHome moves dropOff
  return (moves, dropOff)

/-- The legs, edge by edge. The format allows one for each agent. -/
def Instance.toSchedule (problem : Instance) (legs : List Leg) : Except String Schedule := do
  let mut pickups : HashMap Nat Nat := ∅
  let mut moves := #[]
  let mut time := 0
  for (leg, number) in legs.zipIdx 1 do
    insist (leg.agent ∉ pickups) s!"schedule: leg {number} is its agent's second"
    pickups := pickups.insert leg.agent (leg.route.headD 0)
    (moves, time) ← (problem.addLeg leg moves time).mapError (s!"schedule: leg {number}: " ++ ·)
  return { start := fun a => (problem.agent a).start.getD (pickups.getD a 0), moves := moves.toList }

end DDT
