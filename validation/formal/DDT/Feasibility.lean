import DDT.Problem

/-!
# Deciding whether a schedule is feasible

Lean derives these tests from the statement itself, so there is no second definition of feasibility to trust.
-/
namespace DDT

/-- The caller chooses how to look the edge up in the area. -/
instance (problem : Instance) (now : Situation) (move : Move)
    [Decidable (move.edge ∈ (problem.agent move.agent).area)] : Decidable (problem.Allows now move) := by
  unfold Instance.Allows
  infer_instance

instance Instance.decideAllowsAll (problem : Instance) (now : Situation) :
    ∀ moves, Decidable (problem.AllowsAll now moves)
  | [] => isTrue trivial
  | move :: rest =>
    have := problem.decideAllowsAll (problem.after now move) rest
    inferInstanceAs (Decidable (problem.Allows now move ∧ problem.AllowsAll (problem.after now move) rest))

instance (problem : Instance) (schedule : Schedule) (last : Situation) : Decidable (problem.MayEnd schedule last) := by
  unfold Instance.MayEnd
  infer_instance

instance (problem : Instance) (schedule : Schedule) : Decidable (problem.Feasible schedule) := by
  unfold Instance.Feasible
  infer_instance

end DDT
