import DDT.Tidy.Handovers

/-!
# The useful stops have every handover of a least relay

If a higher team cannot take over some ride of a lower one at a vertex, the two passes over that vertex's visitors list
both of them.
-/
namespace DDT.Tidy

variable {fleet : Fleet} {ride : Ride} {rides others common : List Ride} {high low : Visitor} {here : List Visitor}

/-! ## Groups -/

section
variable {α : Type} {pairs : List (Nat × α)} {key : Nat} {value : α}

theorem getD_enter {other : Nat} {groups : Std.HashMap Nat (List α)} :
    (enter other value groups).getD key [] =
      if other = key then value :: groups.getD key [] else groups.getD key [] := by
  grind [enter]

theorem getD_group : (group pairs).getD key [] = (pairs.filter (·.1 == key)).map (·.2) := by
  induction pairs with
  | nil => simp [group]
  | cons pair pairs ih =>
    unfold group at ih ⊢
    by_cases same : pair.1 = key <;> simp [getD_enter, same, ih]

theorem mem_group (member : (key, value) ∈ pairs) : value ∈ (group pairs).getD key [] := by
  simpa [getD_group] using member

/-- A key that has a value has a group. -/
theorem group_listed (member : (key, value) ∈ pairs) : (key, (group pairs).getD key []) ∈ (group pairs).toList := by
  have := mem_group member
  rw [Std.HashMap.mem_toList_iff_getElem?_eq_some]
  rw [Std.HashMap.getD_eq_getD_getElem?] at this ⊢
  cases found : (group pairs)[key]? <;> simp [found] at this ⊢

end

/-- The ride is one of the team's, and leads into the vertex or out of it. -/
structure Touches (team : Team) (ride : Ride) (vertex : Nat) : Prop where
  in_area : ride ∈ team.rides
  is_end : vertex = ride.tail ∨ vertex = ride.head

section
variable {team : Team} {vertex : Nat}

theorem Touches.paired (touches : Touches team ride vertex) :
    (vertex, ride) ∈ team.rides.flatMap fun ride => [(ride.tail, ride), (ride.head, ride)] :=
  List.mem_flatMap.2 ⟨ride, touches.in_area, by simpa using touches.is_end⟩

theorem ridesAt_eq : ridesAt team = group (team.rides.flatMap fun ride => [(ride.tail, ride), (ride.head, ride)]) := by
  simp [ridesAt, group, List.foldr_flatMap]

theorem Touches.mem_vertices (touches : Touches team ride vertex) : vertex ∈ verticesOf team := by
  obtain ⟨member, is_end⟩ := touches
  rw [← List.mem_reverse] at member
  rw [verticesOf, Std.HashSet.mem_toList, List.foldl_eq_foldr_reverse]
  generalize team.rides.reverse = rides at member
  induction rides <;> grind

theorem mem_of_ridesAt (member : ride ∈ (ridesAt team).getD vertex []) : ride ∈ team.rides := by
  simp only [ridesAt_eq, getD_group] at member
  grind

end

/-! ## Covered rides -/

theorem Covered.of_mem (member : ride ∈ rides) : Covered rides ride := ⟨ride, member, rfl, rfl, Nat.le_refl _⟩

theorem Covered.trans (covered : Covered rides ride) (all : ∀ ride ∈ rides, Covered others ride) :
    Covered others ride := by
  obtain ⟨middle, member, _⟩ := covered
  obtain ⟨other, member, _⟩ := all middle member
  exact ⟨other, member, by omega⟩

/-- Each entry of a timetable comes from one of its rides. -/
theorem covered_of_covers (found : covers (timetable rides) ride = true) : Covered rides ride := by
  revert found
  refine List.foldlRecOn (motive := fun table => covers table ride = true → Covered rides ride) rides _
    (by simp [covers]) fun table ih other member found => ?_
  simp only [covers, Std.HashMap.getElem?_insert] at found
  split at found
  next same => exact ⟨other, member, by simp_all⟩
  next => exact ih found

theorem Visitor.mem_offers : ride ∈ high.offers rides ↔ high.isFree = true ∧ ride ∈ rides := by
  simp [Visitor.offers]

/-- The lower visitor has a ride that the higher one cannot take over. -/
def MustMeet (high low : Visitor) : Prop := ∃ ride ∈ low.rides, ¬ Covered (high.offers high.rides) ride

/-! ## The pass from the highest visitor down -/

theorem stopsForHigher_cons {team : Nat} : team ∈ stopsForHigher common (high :: here) ↔
    (team = high.team ∧ ∃ ride ∈ high.rides, covers (timetable common) ride = false) ∨
      team ∈ stopsForHigher (high.offers (high.rides.filter (covers (timetable common)))) here := by
  simp only [stopsForHigher, List.partition_eq_filter_filter]
  split <;> simp_all <;> grind

/-- The common rides only get fewer, so a ride that they do not cover now makes its visitor stop. -/
theorem stops_if_uncovered (member : low ∈ here) (own : ride ∈ low.rides) (uncovered : ¬ Covered common ride) :
    low.team ∈ stopsForHigher common here := by
  induction here generalizing common with
  | nil => cases member
  | cons high lower ih =>
    rw [stopsForHigher_cons]
    rcases List.mem_cons.1 member with rfl | member
    · exact .inl ⟨rfl, ride, own, Bool.eq_false_iff.2 (mt covered_of_covers uncovered)⟩
    · refine .inr (ih member fun covered => uncovered (covered.trans fun _ shared => ?_))
      exact covered_of_covers (List.mem_filter.1 (Visitor.mem_offers.1 shared).2).2

/-- Once the higher visitor is passed, the common rides are among those that it offers. -/
theorem lower_stops (ordered : [high, low].Sublist here) (meet : MustMeet high low) :
    low.team ∈ stopsForHigher common here := by
  induction here generalizing common with
  | nil => cases ordered
  | cons visitor lower ih =>
    refine stopsForHigher_cons.2 (.inr ?_)
    cases ordered with
    | cons _ ordered => exact ih ordered
    | cons_cons _ member =>
      obtain ⟨ride, own, uncovered⟩ := meet
      refine stops_if_uncovered (List.singleton_sublist.1 member) own fun covered => uncovered ?_
      exact covered.trans fun _ shared => .of_mem (by simp_all [Visitor.mem_offers])

/-! ## The pass from the lowest visitor up -/

/-- A ride that `dropWhile` drops is covered. -/
theorem missed_or_covered (member : ride ∈ others) :
    ride ∈ others.dropWhile (covers (timetable rides)) ∨ Covered rides ride := by
  induction others with
  | nil => cases member
  | cons other others ih =>
    rw [List.dropWhile_cons]
    split
    next found =>
      rcases List.mem_cons.1 member with rfl | member
      · exact .inr (covered_of_covers found)
      · exact ih member
    next => exact .inl member

/-- The rides that are kept cover those of all the visitors. -/
theorem wanted_covers (member : low ∈ here) (own : ride ∈ low.rides) : Covered (stopsForLower here).2 ride := by
  induction here with
  | nil => cases member
  | cons high lower ih =>
    rcases List.mem_cons.1 member with rfl | member
    · exact .of_mem (List.mem_append_left _ own)
    · refine (ih member).trans fun _ wanted => ?_
      rcases missed_or_covered (rides := high.offers high.rides) wanted with missed | covered
      · exact .of_mem (List.mem_append_right _ missed)
      · exact covered.trans fun _ offered => .of_mem (List.mem_append_left _ (Visitor.mem_offers.1 offered).2)

/-- A visitor that misses none of the kept rides could take over those of every lower one. -/
theorem higher_stops (ordered : [high, low].Sublist here) (meet : MustMeet high low) :
    high.team ∈ (stopsForLower here).1 := by
  induction here with
  | nil => cases ordered
  | cons visitor lower ih =>
    simp only [stopsForLower]
    cases ordered with
    | cons _ ordered => split <;> simp [ih ordered]
    | cons_cons _ member =>
      split
      next none_missed =>
        obtain ⟨ride, own, uncovered⟩ := meet
        refine absurd ((wanted_covers (List.singleton_sublist.1 member) own).trans fun _ wanted => ?_) uncovered
        exact (missed_or_covered wanted).resolve_left (by simp [List.isEmpty_iff.1 none_missed])
      next => simp

/-- The two passes together list both visitors. -/
theorem both_stop (ordered : [high, low].Sublist here) (meet : MustMeet high low) :
    high.team ∈ stopsAmong here ∧ low.team ∈ stopsAmong here := by
  cases here with
  | nil => cases ordered
  | cons highest lower =>
    refine ⟨List.mem_append_right _ (higher_stops ordered meet), List.mem_append_left _ ?_⟩
    cases ordered with
    | cons _ ordered => exact lower_stops ordered meet
    | cons_cons _ member =>
      obtain ⟨ride, own, uncovered⟩ := meet
      exact stops_if_uncovered (List.singleton_sublist.1 member) own uncovered

/-! ## The visitors of a vertex -/

def visitorAt (fleet : Fleet) (team vertex : Nat) : Visitor :=
  { team, isFree := isFree (fleet.team team), rides := (ridesAt (fleet.team team)).getD vertex [] }

/-- A team visits each vertex that one of its rides touches. -/
theorem visits {team vertex : Nat} (is_team : team < fleet.teams.size)
    (touches : Touches (fleet.team team) ride vertex) :
    visitorAt fleet team vertex ∈ (visitors fleet).getD vertex [] ∧
      (vertex, (visitors fleet).getD vertex []) ∈ (visitors fleet).toList := by
  refine ⟨mem_group ?_, group_listed (value := visitorAt fleet team vertex) ?_⟩
  all_goals
    refine List.mem_flatMap.2 ⟨team, List.mem_range.2 is_team, List.mem_map.2 ⟨(vertex, _), ?_, rfl⟩⟩
    exact ridesAt_eq ▸ group_listed touches.paired

theorem visitors_sorted (fleet : Fleet) (vertex : Nat) :
    ((visitors fleet).getD vertex []).Pairwise (·.team ≤ ·.team) := by
  rw [visitors, getD_group, List.pairwise_map]
  refine .filter _ (List.pairwise_flatMap.2 ⟨fun _ _ => ?_, List.pairwise_lt_range.imp fun less => ?_⟩)
  · exact List.pairwise_map.2 (List.pairwise_of_forall fun _ _ => Nat.le_refl _)
  · simp only [List.forall_mem_map]
    exact fun _ _ _ _ => Nat.le_of_lt less

/-- In a sorted list, the higher visitor comes first. -/
theorem ordered_of_sorted (sorted : here.Pairwise (·.team ≤ ·.team)) (has_high : high ∈ here) (has_low : low ∈ here)
    (higher : high.team < low.team) : [high, low].Sublist here := by
  obtain ⟨before, later, rfl⟩ := List.append_of_mem has_high
  have : low ∈ later := by grind
  exact ((List.singleton_sublist.2 this).cons_cons high).trans (List.sublist_append_right ..)

/-- Two teams meet at a vertex if the higher one cannot take over a ride of the lower one there. -/
theorem meet_of_not_takesOver {high low vertex : Nat} {highRide : Ride} (higher : high < low)
    (is_team : low < fleet.teams.size) (high_touches : Touches (fleet.team high) highRide vertex)
    (low_touches : Touches (fleet.team low) ride vertex) (cannot : ¬ TakesOver (fleet.team high) ride) :
    (high, vertex) ∈ meetings fleet ∧ (low, vertex) ∈ meetings fleet := by
  obtain ⟨has_high, listed⟩ := visits (Nat.lt_trans higher is_team) high_touches
  have ordered := ordered_of_sorted (visitors_sorted fleet vertex) has_high (visits is_team low_touches).1 higher
  have own : ride ∈ (ridesAt (fleet.team low)).getD vertex [] := ridesAt_eq ▸ mem_group low_touches.paired
  have stop := both_stop ordered ⟨ride, own, fun ⟨other, offered, same⟩ =>
    have ⟨free, member⟩ := Visitor.mem_offers.1 offered
    cannot ⟨free, other, mem_of_ridesAt member, same⟩⟩
  simp only [meetings, Std.HashSet.mem_ofList, List.contains_iff_mem, List.mem_flatMap]
  exact ⟨⟨_, listed, List.mem_map.2 ⟨_, stop.1, rfl⟩⟩, ⟨_, listed, List.mem_map.2 ⟨_, stop.2, rfl⟩⟩⟩

/-- At each handover of a least relay between two different teams, both are listed. -/
theorem Least.teams_meet {limit : Nat} {now : Progress} {first second : Hop} {rest : List Hop}
    (least : Least fleet limit now (first :: second :: rest)) (anywhere : fleet.places = none)
    (boards : second.boards = true) (differ : first.team ≠ second.team) :
    (first.team, first.ride.head) ∈ meetings fleet ∧ (second.team, first.ride.head) ∈ meetings fleet := by
  have brings : Touches (fleet.team first.team) first.ride first.ride.head := ⟨least.allows.in_area, .inr rfl⟩
  have takes : Touches (fleet.team second.team) second.ride first.ride.head :=
    ⟨least.tail.allows.in_area, .inl least.tail.allows.from_here.symm⟩
  rcases Nat.lt_or_gt_of_ne differ with higher | higher
  · exact meet_of_not_takesOver higher least.tail.allows.is_team brings takes
      (least.tail.not_taken_forward anywhere boards rfl higher)
  · exact (meet_of_not_takesOver higher least.allows.is_team takes brings
      (least.not_taken_backward anywhere boards higher)).symm

end DDT.Tidy
