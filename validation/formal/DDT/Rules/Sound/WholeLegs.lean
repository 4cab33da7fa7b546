import DDT.Rules.Sound.Legs

/-!
# Replacing the legs of a route

A route stays a route if each leg gives way to one of the same team, between the same vertices, that is no slower.
-/
namespace DDT.Rules
variable {fleet : Fleet} {latest : Int} {team u v : Nat} {new old : List Arc}

/-- The new arcs are as good as the old ones in all that a route asks. -/
structure StandsFor (new old : List Arc) : Prop where
  no_slower : ∀ time, arrival time new ≤ arrival time old
  boardings_eq : ∀ isOne, boardings isOne new = boardings isOne old
  stops_eq : ∀ vertex, stops vertex new = stops vertex old
  comings_le : ∀ vertex, comings vertex new ≤ comings vertex old

theorem StandsFor.refl (arcs : List Arc) : StandsFor arcs arcs :=
  ⟨fun _ => Nat.le_refl _, fun _ => rfl, fun _ => rfl, fun _ => Nat.le_refl _⟩

theorem StandsFor.append {newRest oldRest : List Arc} (first : StandsFor new old) (second : StandsFor newRest oldRest) :
    StandsFor (new ++ newRest) (old ++ oldRest) where
  no_slower time := by
    rw [arrival_append, arrival_append]
    exact Nat.le_trans (arrival_mono (first.no_slower time)) (second.no_slower _)
  boardings_eq _ := by simp [first.boardings_eq, second.boardings_eq]
  stops_eq _ := by simp [first.stops_eq, second.stops_eq]
  comings_le vertex := by simpa using Nat.add_le_add (first.comings_le vertex) (second.comings_le vertex)

theorem StandsFor.isRoute (h : StandsFor new old) (legs : fleet.Legs fleet.source fleet.target new)
    (route : fleet.IsRoute old latest) : fleet.IsRoute new latest where
  legs
  in_time := Int.le_trans (Int.ofNat_le.2 (h.no_slower 0)) route.in_time
  team_sizes team isTeam := Nat.le_trans (Nat.le_of_eq (h.boardings_eq (· == team))) (route.team_sizes team isTeam)
  most_legs := by
    have same := h.boardings_eq fun _ => true
    simp only [boardings, Bool.and_true] at same
    exact same ▸ route.most_legs
  comes_once stop mem alights := by
    have isStop : 0 < stops stop.head new := List.countP_pos_iff.2 ⟨stop, mem, by simp [alights]⟩
    have once := (route_stops_once route (h.stops_eq _ ▸ isStop)).2
    exact once ▸ h.comings_le stop.head

/-- A whole leg stands for any leg of its team between its vertices that is no faster. -/
theorem whole_standsFor {whole : Arc} (isWhole : whole.Is team u v true true) (leg : IsLeg team u v old)
    (no_slower : ∀ time, arrival time [whole] ≤ arrival time old) : StandsFor [whole] old where
  no_slower
  boardings_eq _ := by rw [leg_boardings (.whole isWhole), leg_boardings leg]
  stops_eq _ := by rw [leg_stops (.whole isWhole), leg_stops leg]
  comings_le vertex := by
    refine Nat.le_trans ?_ (leg_stops_le leg)
    rw [leg_stops leg]
    rw [is_iff] at isWhole
    simp [comings, List.countP_cons, Arc.moves, isWhole]

/-- A whole leg may be charged for the whole range. -/
theorem whole_lasts {whole : Arc} {range : Nat} (hasRange : (fleet.team team).range = some range)
    (boards : whole.boards = true) (travel : whole.travel = range) : (fleet.team team).Lasts [whole] := by
  simp only [Team.Lasts, hasRange]
  refine ⟨by simp [travelOf, travel], by simp [boards], fun before arc later shape rides => ?_⟩
  have same : arc = whole := List.mem_singleton.1 (by simp [shape])
  simp [same, boards] at rides

/-- Some leg within these arcs can take the place of the old one. -/
def IsReplaced (fleet : Fleet) (arcs : List Arc) (team u v : Nat) (old : List Arc) : Prop :=
  ∃ new, IsLeg team u v new ∧ (fleet.team team).Lasts new ∧ new ⊆ arcs ∧ StandsFor new old

/-- If each leg of a route is replaced, then so is any rest of it. -/
theorem legs_replaced {arcs route : List Arc} (legs : fleet.Legs u v old) (suffix : old <:+ route)
    (each : ∀ {team u v leg later}, u ≠ v → IsLeg team u v leg → (fleet.team team).Lasts leg → leg ++ later <:+ route →
      IsReplaced fleet arcs team u v leg) :
    ∃ new, fleet.Legs u v new ∧ new ⊆ arcs ∧ StandsFor new old := by
  induction legs with
  | nil => exact ⟨[], .nil, List.nil_subset _, .refl _⟩
  | cons isTeam differ isLeg lasts _ ih =>
    obtain ⟨leg, isLeg, lasts, legWithin, legStands⟩ := each differ isLeg lasts suffix
    obtain ⟨rest, legs, restWithin, restStands⟩ := ih ((List.suffix_append _ _).trans suffix)
    exact ⟨leg ++ rest, .cons isTeam differ isLeg lasts legs, List.append_subset.2 ⟨legWithin, restWithin⟩,
      legStands.append restStands⟩

end DDT.Rules
