import DDT.Graph
import DDT.Tidy.Loops

/-!
# A least relay ends by `Fleet.longest`

Once the longest wait is over, the package never waits again. Each leg then loads once, and takes each ride at most
once.
-/
namespace DDT.Tidy

variable {fleet : Fleet} {limit : Nat} {now : Progress} {hop : Hop} {hops rest : List Hop}

/-! ## Sums and maxima -/

section
variable {α : Type} (cost : α → Nat)

theorem le_foldr_max {items : List α} {item : α} (member : item ∈ items) :
    cost item ≤ items.foldr (fun item most => max (cost item) most) 0 := by
  induction items <;> grind

/-- Distinct items of a list cost at most as much as the whole list. -/
theorem sum_le_of_nodup {part whole : List α} (distinct : part.Nodup) (inside : part ⊆ whole) :
    (part.map cost).sum ≤ (whole.map cost).sum := by
  induction part generalizing whole with
  | nil => simp
  | cons item part ih =>
    obtain ⟨before, later, rfl⟩ := List.append_of_mem (inside List.mem_cons_self)
    have := ih (whole := before ++ later) (List.nodup_cons.1 distinct).2 (by grind)
    simp at this ⊢
    omega

end

/-- A sum over numbers below `bound`, each of which occurs at most as often as `most` says. -/
theorem sum_le_of_counts (cost most : Nat → Nat) {bound : Nat} {items : List Nat} (below : ∀ item ∈ items, item < bound)
    (counts : ∀ item < bound, items.count item ≤ most item) :
    (items.map cost).sum ≤ ((List.range bound).map fun item => most item * cost item).sum := by
  induction bound generalizing items with
  | zero => simp [List.eq_nil_iff_forall_not_mem.2 fun item member => Nat.not_lt_zero _ (below item member)]
  | succ last ih =>
    have split (items : List Nat) :
        (items.map cost).sum = ((items.filter (· != last)).map cost).sum + items.count last * cost last := by
      induction items <;> grind
    have others := ih (items := items.filter (· != last)) (by grind) fun item less =>
      Nat.le_trans (List.filter_sublist.count_le item) (counts item (by omega))
    have := Nat.mul_le_mul_right (cost last) (counts last (by omega))
    rw [split items]
    simp only [List.range_succ, List.map_append, List.sum_append, List.map_singleton, List.sum_singleton]
    omega

/-! ## One leg -/

/-- Until the next boarding, the rides are the carrier's. -/
theorem Least.leg_in_area {team : Nat} (least : Least fleet limit now hops) (carrier : now.carrier = some team) :
    ∀ hop ∈ restOfLeg hops, hop.ride ∈ (fleet.team team).rides := by
  induction hops generalizing now with
  | nil => nofun
  | cons hop rest ih =>
    cases boards : hop.boards <;> simp [restOfLeg_cons, boards]
    cases (least.allows.rides_on boards).symm.trans carrier
    exact ⟨least.allows.in_area, ih least.tail rfl⟩

/-- A leg that took a ride twice would visit its head twice. -/
theorem Least.leg_nodup (least : Least fleet limit now (hop :: rest)) :
    ((hop :: restOfLeg rest).map (·.ride)).Nodup := by
  rw [List.map_cons, List.nodup_cons]
  constructor
  · intro again
    obtain ⟨other, member, same⟩ := List.mem_map.1 again
    exact least.tail.leg_never_returns other member (congrArg Ride.head same)
  · induction rest generalizing now hop with
    | nil => simp [restOfLeg]
    | cons next rest ih =>
      cases boards : next.boards <;> simp [restOfLeg_cons, boards]
      exact ⟨fun other member same => least.tail.tail.leg_never_returns other member (congrArg Ride.head same),
        ih least.tail⟩

/-- The time of the rides before the next boarding. -/
def ridingTime (hops : List Hop) : Nat := ((restOfLeg hops).map (·.ride.time)).sum

theorem ridingTime_cons : ridingTime (hop :: rest) = if hop.boards then 0 else hop.ride.time + ridingTime rest := by
  cases boards : hop.boards <;> simp [ridingTime, restOfLeg_cons, boards]

theorem Least.leg_le_longestLeg (least : Least fleet limit now (hop :: rest)) :
    (fleet.team hop.team).loading + hop.ride.time + ridingTime rest ≤ longestLeg (fleet.team hop.team) := by
  have := sum_le_of_nodup (·.time) (whole := (fleet.team hop.team).rides) least.leg_nodup <| by
    simpa [List.subset_def] using And.intro least.allows.in_area (least.tail.leg_in_area rfl)
  simpa [longestLeg, ridingTime, Function.comp_def, Nat.add_assoc] using this

/-! ## The whole relay -/

theorem ready_le_longestWait (allows : fleet.Allows now hop) :
    (fleet.team hop.team).ready + (fleet.team hop.team).approach now.vertex ≤ longestWait (fleet.team hop.team) := by
  have := le_foldr_max (fun ride : Ride => max ((fleet.team hop.team).approach ride.tail)
    ((fleet.team hop.team).approach ride.head)) allows.in_area
  rw [allows.from_here] at this
  exact Nat.add_le_add_left (Nat.le_trans (Nat.le_max_left ..) this) _

/-- After the wait, there are only the rest of this leg, and the legs to come. -/
theorem Least.finish_le {wait : Nat} (least : Least fleet limit now hops)
    (waits : ∀ team < fleet.teams.size, longestWait (fleet.team team) ≤ wait) :
    (fleet.finish now hops).time ≤
      max now.time wait + ridingTime hops + ((boarded hops).map fun team => longestLeg (fleet.team team)).sum := by
  induction hops generalizing now with
  | nil => simp; omega
  | cons hop rest ih =>
    refine Nat.le_trans (ih least.tail) ?_
    have := least.leg_le_longestLeg
    have := Nat.le_trans (ready_le_longestWait least.allows) (waits _ least.allows.is_team)
    cases boards : hop.boards <;> simp [Fleet.after, ridingTime_cons, boarded_cons, boards] <;> omega

theorem Least.boarded_lt (least : Least fleet limit now hops) : ∀ team ∈ boarded hops, team < fleet.teams.size := by
  induction hops generalizing now with
  | nil => nofun
  | cons hop rest ih =>
    have := least.allows.is_team
    have := ih least.tail
    grind [boarded_cons]

/-- No team has more legs than agents. -/
theorem Least.le_longest (least : Least fleet limit fleet.start hops) :
    (fleet.finish fleet.start hops).time ≤ fleet.longest := by
  have finish := least.finish_le fun team is_team =>
    le_foldr_max (fun team => longestWait (fleet.team team)) (List.mem_range.2 is_team)
  have legs := sum_le_of_counts (fun team => longestLeg (fleet.team team)) (fun team => (fleet.team team).size)
    least.boarded_lt least.staffed
  have no_riding : ridingTime hops = 0 := by
    cases hops with
    | nil => rfl
    | cons => simp [ridingTime_cons, least.first_boards]
  have : fleet.start.time = 0 := rfl
  simp only [Fleet.longest]
  omega

end DDT.Tidy
