/-!
# The Drone Delivery Problem, and what a certificate claims

This file is the whole statement, and it depends on no other. `check_sound` in `Soundness.lean` says that each claim
which the checker accepts `Holds`, as defined at the end. The problem is that of Bartlmae, Hene, Könen and Röglin
(ISAAC 2025, Section 2), with the optional terms and rules of docs/problem.md.

How to read it:
* `Nat` is 0, 1, 2, …, and `Rat` is the exact fractions. Vertices and agents are numbered from 0.
* A `structure` is a record, and `{ r with x := 1 }` is a copy of `r` with another `x`.
* An `Option` is `none` or `some x`. So `∀ x ∈ option, …` asks nothing if the option is `none`.
* A `Prop` is a statement. `∧` is "and", `∨` is "or", `→` is "implies", `∀` is "for all" and `∃` is "there is".
* `fun a => …` is a function of `a`, `let` names a value, and `array[n]!` is the entry with the number `n`.
* Lines that begin with `|` are cases. `[]` is the empty list, and `move :: rest` is a list that begins with `move`.
* A `deriving` line only lets programs compare values, or have a default one.
-/
namespace DDT

/-! ## Instances -/

/-- An edge of the graph, in one direction. -/
structure Edge where
  tail : Nat
  head : Nat
  length : Rat
deriving DecidableEq

/-- The paper's agents have only the first three fields. The defaults of the others ask nothing more. -/
structure Agent where
  speed : Rat
  /-- What it may cross. An edge that is not one-way is listed in both directions. -/
  area : List Edge
  /-- Its fixed start, or `none` if the schedule may choose. -/
  start : Option Nat := none
  /-- How long it stands with the package whenever it takes it. -/
  loading : Rat := 0
  /-- Before this time it neither moves nor loads. -/
  ready : Rat := 0
  /-- The greatest length that it may travel in all. -/
  range : Option Rat := none
  /-- Whether it must get back to its start within that range. -/
  returns : Bool := false
deriving DecidableEq, Inhabited

structure Instance where
  source : Nat
  target : Nat
  agents : Array Agent
  /-- Where the package may be taken, apart from the source. `none` allows every vertex. -/
  handoverPlaces : Option (List Nat) := none
  maxHandovers : Option Nat := none

/-- The agent with that number. Only numbers below `problem.agents.size` are ever used. -/
def Instance.agent (problem : Instance) (number : Nat) : Agent := problem.agents[number]!

/-! ## Schedules

The paper gives a trip for each agent and one for the package. Here they are merged into one list of moves, which keeps
the order of each trip, and need not be sorted by time. Any schedule of the paper can be listed so: go through the
package's trip, put before each of its moves the empty moves that the carrier has made since it last carried, and put
all other empty moves at the end. This takes an agent to carry in the order of its own trip. The paper does not say so,
but its times imply it, except over edges of length zero. An agent that `returns` lists its way home too, which does not
delay the delivery.
-/

/-- An agent crosses an edge, with or without the package. -/
structure Move where
  agent : Nat
  edge : Edge
  departure : Rat
  carries : Bool

structure Schedule where
  /-- The vertex at which each agent begins. -/
  start : Nat → Nat
  moves : List Move

/-- An agent is at `vertex` from the time `since` on, and has travelled that length. -/
structure AgentState where
  vertex : Nat
  since : Rat
  travelled : Rat

/-- The package is at `vertex` from the time `since` on, and has been taken `pickups` times. -/
structure PackageState where
  vertex : Nat
  since : Rat
  /-- The agent that brought it here, unless that agent has left without it. -/
  holder : Option Nat
  pickups : Nat

/-- Where everything is after some of the moves. -/
structure Situation where
  agent : Nat → AgentState
  package : PackageState

/-- The situation before the first move. -/
def Instance.atFirst (problem : Instance) (schedule : Schedule) : Situation where
  agent a := { vertex := schedule.start a, since := (problem.agent a).ready, travelled := 0 }
  package := { vertex := problem.source, since := 0, holder := none, pickups := 0 }

/-- The situation after one more move. -/
def Instance.after (problem : Instance) (now : Situation) (move : Move) : Situation :=
  let arrival := move.departure + move.edge.length / (problem.agent move.agent).speed
  let travelled := (now.agent move.agent).travelled + move.edge.length
  let holds := now.package.holder = some move.agent
  { agent := fun a =>
      if a = move.agent then { vertex := move.edge.head, since := arrival, travelled := travelled } else now.agent a
    package :=
      if move.carries then
        { vertex := move.edge.head, since := arrival, holder := some move.agent
          pickups := if holds then now.package.pickups else now.package.pickups + 1 }
      else if holds then { now.package with holder := none }
      else now.package }

/-- The situation after all the moves: `foldl` applies `after` to each in turn. -/
def Instance.atLast (problem : Instance) (schedule : Schedule) : Situation :=
  schedule.moves.foldl problem.after (problem.atFirst schedule)

/-- The move can be made in that situation. Anyone may wait, so a departure is only bounded from below. -/
def Instance.Allows (problem : Instance) (now : Situation) (move : Move) : Prop :=
  let agent := problem.agent move.agent
  let mover := now.agent move.agent
  let package := now.package
  -- The agent exists, and the edge is in its area.
  move.agent < problem.agents.size ∧ move.edge ∈ agent.area ∧
  -- The agent is there in time.
  mover.vertex = move.edge.tail ∧ mover.since ≤ move.departure ∧
  -- If it carries, the package is there in time too.
  (move.carries → package.vertex = move.edge.tail ∧ package.since ≤ move.departure) ∧
  -- If it has to take the package first, both are there for the loading, at the source or at a handover place.
  (move.carries → package.holder ≠ some move.agent →
    max mover.since package.since + agent.loading ≤ move.departure ∧
    ∀ places ∈ problem.handoverPlaces, package.vertex = problem.source ∨ package.vertex ∈ places)

/-- Each of the moves can be made in its turn. -/
def Instance.AllowsAll (problem : Instance) (now : Situation) : List Move → Prop
  | [] => True
  | move :: rest => problem.Allows now move ∧ problem.AllowsAll (problem.after now move) rest

/-- The schedule may end in that situation. -/
def Instance.MayEnd (problem : Instance) (schedule : Schedule) (last : Situation) : Prop :=
  -- The package is at the target.
  last.package.vertex = problem.target ∧
  -- Each pickup but the first is a handover.
  (∀ most ∈ problem.maxHandovers, last.package.pickups ≤ most + 1) ∧
  -- Each agent began at its fixed start, has kept to its range, and is back home, as far as it has these terms.
  ∀ a < problem.agents.size,
    (∀ start ∈ (problem.agent a).start, schedule.start a = start) ∧
    (∀ range ∈ (problem.agent a).range, (last.agent a).travelled ≤ range) ∧
    ((problem.agent a).returns → (last.agent a).vertex = schedule.start a)

def Instance.Feasible (problem : Instance) (schedule : Schedule) : Prop :=
  problem.AllowsAll (problem.atFirst schedule) schedule.moves ∧ problem.MayEnd schedule (problem.atLast schedule)

/-- When the package's last move ends, or 0 if it has none. -/
def Instance.deliveryTime (problem : Instance) (schedule : Schedule) : Rat := (problem.atLast schedule).package.since

/-! ## Claims -/

/-- No feasible schedule is faster than the bound. -/
def Instance.NoneBeats (problem : Instance) (bound : Rat) : Prop :=
  ∀ schedule, problem.Feasible schedule → bound ≤ problem.deliveryTime schedule

/-- Some feasible schedule takes exactly that time. -/
def Instance.OneTakes (problem : Instance) (time : Rat) : Prop :=
  ∃ schedule, problem.Feasible schedule ∧ problem.deliveryTime schedule = time

/-- What the checker reports, by the status of the certificate. -/
inductive Claim where
  | optimal (time : Rat)
  | infeasible
  | feasible (bound time : Rat)
  | unknown (bound : Rat)

def Claim.Holds (problem : Instance) : Claim → Prop
  | optimal time => problem.NoneBeats time ∧ problem.OneTakes time
  | infeasible => ∀ schedule, ¬ problem.Feasible schedule
  | feasible bound time => problem.NoneBeats bound ∧ problem.OneTakes time
  | unknown bound => problem.NoneBeats bound

end DDT
