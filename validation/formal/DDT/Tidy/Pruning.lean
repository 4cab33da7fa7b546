import DDT.Tidy.Loops
import DDT.Tidy.Stops

/-!
# The pruning spares a least relay

It has no backward ride, and it boards and alights only at useful stops.
-/
namespace DDT.Tidy

variable {fleet : Fleet} {limit : Nat} {now : Progress} {hops : List Hop}

/-- The pruning keeps all that a least relay needs. -/
structure Pruning.Sound (pruning : Pruning) (fleet : Fleet) : Prop where
  at_source : ∀ team, pruning.isStop team fleet.source = true
  at_target : ∀ team, pruning.isStop team fleet.target = true
  at_handover : ∀ {limit now first second rest}, Least fleet limit now (first :: second :: rest) →
    second.boards = true →
    pruning.isStop first.team first.ride.head = true ∧ pruning.isStop second.team first.ride.head = true
  forward : ∀ {limit hops}, Least fleet limit fleet.start hops → ∀ hop ∈ hops, pruning.isBackward hop.ride = false

theorem mem_ascents {level : Nat → Nat} {hop : Hop} (allows : fleet.Allows now hop)
    (up : level hop.ride.tail < level hop.ride.head) : hop.ride ∈ ascents fleet level := by
  refine List.mem_flatMap.2 ⟨fleet.team hop.team, ?_, List.mem_filter.2 ⟨allows.in_area, by simpa using up⟩⟩
  simp [Fleet.team, allows.is_team]

/-- A least relay rides down into a gate only if it began above it. Otherwise it would have passed that gate before. -/
theorem Least.began_above {level : Nat → Nat} {gates : Std.HashMap Nat Nat} (least : Least fleet limit now hops)
    (anywhere : fleet.places = none)
    (gated : ∀ ride ∈ ascents fleet level, level ride.head = level ride.tail + 1 ∧ isGate level gates ride.tail = true)
    {back : Hop} (member : back ∈ hops) (down : level back.ride.head < level back.ride.tail)
    (gate : isGate level gates back.ride.head = true) : level back.ride.head < level now.vertex := by
  induction hops generalizing now with
  | nil => cases member
  | cons hop rest ih =>
    have from_here := least.allows.from_here
    rcases List.mem_cons.1 member with rfl | later
    · exact from_here ▸ down
    have above : level back.ride.head < level hop.ride.head := ih least.tail later
    refine Nat.lt_of_not_le fun below => ?_
    obtain ⟨by_one, at_gate⟩ := gated _ (mem_ascents least.allows (by rw [from_here]; omega))
    rw [from_here] at by_one at_gate
    have same_level : level back.ride.head = level now.vertex := by omega
    refine least.never_returns (.inr (by simp [Fleet.mayPickUp, anywhere])) back member ?_
    simp only [isGate, same_level, beq_iff_eq] at gate at_gate
    exact Option.some.inj (gate.symm.trans at_gate)

/-- Every pruning that passes the checks is sound. -/
theorem pruning_sound {levels : Option (Nat → Nat)} {found : Pruning} (passes : pruning fleet levels = .ok found) :
    found.Sound fleet := by
  cases levels with
  | none => cases passes; constructor <;> simp
  | some level =>
    simp only [pruning] at passes
    repeat' split at passes
    all_goals cases passes
    next anywhere ground gated =>
    simp at anywhere ground gated
    refine ⟨by simp, by simp, fun {_ _ first second _} least boards => ?_, fun least hop member => ?_⟩
    · by_cases twins : first.team = second.team
      · simp [twins, least.tail.twins_meet boards (congrArg some twins)]
      · simp [least.teams_meet anywhere boards twins]
    · refine Bool.eq_false_iff.2 fun backward => ?_
      simp only [Bool.and_eq_true, decide_eq_true_eq] at backward
      simpa [Fleet.start, ground] using least.began_above anywhere gated member backward.1 backward.2

end DDT.Tidy
