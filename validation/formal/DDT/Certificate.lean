import DDT.Step

/-!
# Certificates

A certificate is as in its file, but with numbers for the names of agents, teams and vertices. Nothing in it is trusted.
-/
namespace DDT

inductive Status where
  | optimal | infeasible | feasible | unknown

/-- An agent takes the package, and carries it along these vertices. -/
structure Leg where
  agent : Nat
  route : List Nat

structure Certificate where
  status : Status
  legs : Option (List Leg)
  /-- The time of one tick. -/
  unit : Rat
  /-- In ticks. -/
  bound : Option Rat
  /-- The agents of each team. -/
  teams : List (List Nat)
  /-- The agents whose range the proof uses. -/
  ranges : List Nat
  /-- The level of each vertex, if the proof is only about tidy schedules. -/
  levels : Option (Nat → Nat)
  steps : List Step
  /-- The number of the instance's vertices, which sizes tables. -/
  vertexCount : Nat

end DDT
