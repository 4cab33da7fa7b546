import DDT.Checker
import DDT.GraphSound
import DDT.OneLeg
import DDT.StepsSound
import DDT.TeamsSound

/-!
# The checker is sound

A schedule that beats the bound would give a relay (`OneLeg.lean`), and that would give a route in the checker's graph
(`GraphSound.lean`). The steps show that there is none (`StepsSound.lean`).
-/
namespace DDT

variable {problem : Instance} {certificate : Certificate}

/-- Whole ticks that fit in less than the bound are at most the last whole number below it. -/
theorem Fits.le_latest {unit time bound : Rat} {ticks : Nat} (fits : Fits unit ticks time) (positive : 0 < unit)
    (beats : time < bound * unit) : (ticks : Int) ≤ bound.ceil - 1 := by
  have below : (ticks : Rat) * unit < bound * unit := by unfold Fits at fits; grind
  have : (ticks : Int) < bound.ceil := Rat.lt_ceil_iff.2 ((Rat.mul_lt_mul_right positive).1 below)
  omega

/-- If the bound is accepted and a schedule is feasible, then there is a bound, and the schedule does not beat it. -/
theorem checkBound_sound (accepted : checkBound problem certificate = .ok ()) {schedule : Schedule}
    (feasible : problem.Feasible schedule) :
    ∃ bound, certificate.bound = some bound ∧ bound * certificate.unit ≤ problem.deliveryTime schedule := by
  simp only [checkBound, bind_succeeds, insist_succeeds] at accepted
  obtain ⟨-, positive, fleet, built, -, -, arcs, graph, steps⟩ := accepted
  obtain ⟨consistent, relaxes⟩ := Instance.toFleet_relaxes positive built
  obtain ⟨hops, time, delivers, fits⟩ := relaxes.relay_of_schedule feasible
  have tooLate inTime := Fleet.route_of_relay consistent delivers inTime graph (checkSteps_sound steps)
  cases claimed : certificate.bound with
  | none => exact (tooLate (.inr (claimed ▸ Int.le_refl _))).elim
  | some bound =>
    exact ⟨bound, rfl, Rat.not_lt.1 fun beats => tooLate (.inl (claimed ▸ fits.le_latest positive beats))⟩

theorem noneBeats_of_checkBound (accepted : checkBound problem certificate = .ok ()) {bound : Rat}
    (claimed : certificate.bound = some bound) : problem.NoneBeats (bound * certificate.unit) := by
  intro schedule feasible
  simpa [claimed] using checkBound_sound accepted feasible

/-- **The main theorem.** Whatever claim the checker returns is true of the instance. -/
theorem check_sound (problem : Instance) (certificate : Certificate) (claim : Claim)
    (accepted : check problem certificate = .ok claim) : claim.Holds problem := by
  simp only [check, bind_succeeds, pure_succeeds] at accepted
  obtain ⟨claim, claimed, ⟨⟩, bounded, rfl⟩ := accepted
  unfold claimOf at claimed
  split at claimed <;> simp only [bind_succeeds, insist_succeeds, pure_succeeds, reduceCtorEq] at claimed
  next hasBound _ => -- optimal: the schedule is no slower than the bound, and cannot be faster
    obtain ⟨_, -, _, timed, -, meets, rfl⟩ := claimed
    obtain ⟨schedule, feasible, rfl⟩ := Instance.replay_sound timed
    have noneBeats := noneBeats_of_checkBound bounded hasBound
    exact ⟨noneBeats, schedule, feasible, Rat.le_antisymm meets (noneBeats schedule feasible)⟩
  next hasBound _ => -- feasible
    obtain ⟨_, -, _, timed, rfl⟩ := claimed
    exact ⟨noneBeats_of_checkBound bounded hasBound, Instance.replay_sound timed⟩
  next hasBound _ => -- unknown
    exact claimed ▸ noneBeats_of_checkBound bounded hasBound
  next noBound _ => -- infeasible
    subst claimed
    intro schedule feasible
    simpa [noBound] using checkBound_sound bounded feasible

end DDT
