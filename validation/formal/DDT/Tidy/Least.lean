import DDT.Tidy.Completes

/-!
# A least relay

Among the relays that deliver in time, we take one of the least `weight`. Each of its suffixes is then least too, so
that an exchange need only be considered at the beginning of a list of hops.
-/
namespace DDT.Tidy

variable {fleet : Fleet} {limit : Nat} {now : Progress} {hop : Hop} {hops rest : List Hop}

/-- The hops complete a relay, and no lighter hops do so with some of the same boardings. -/
structure Least (fleet : Fleet) (limit : Nat) (now : Progress) (hops : List Hop) : Prop where
  consistent : fleet.Consistent
  reachable : Reachable fleet now
  completes : Completes fleet limit now hops
  /-- There are enough agents for the carrier and the boardings to come. -/
  staffed : ∀ team < fleet.teams.size, (now.carrier.toList ++ boarded hops).count team ≤ (fleet.team team).size
  lightest : ∀ other, Completes fleet limit now other → (boarded other).Sublist (boarded hops) →
    weight hops ≤ weight other

theorem Least.allows (least : Least fleet limit now (hop :: rest)) : fleet.Allows now hop := least.completes.1

/-- Lighter hops after the first would be lighter with the first too. -/
theorem Least.tail (least : Least fleet limit now (hop :: rest)) : Least fleet limit (fleet.after now hop) rest where
  consistent := least.consistent
  reachable := least.reachable.after least.consistent least.allows
  completes := least.completes.2
  staffed team is_team := by
    refine Nat.le_trans (List.Sublist.count_le _ ?_) (least.staffed team is_team)
    cases boards : hop.boards
    · simp [boarded_cons, boards, least.allows.rides_on boards]
    · simp [boarded_cons, boards]
  lightest other completes fewer := by
    have := least.lightest (hop :: other) ⟨least.allows, completes⟩ (by
      simp only [boarded_cons]
      split <;> simpa using fewer)
    simpa using this

/-- Every suffix of least hops is least. -/
theorem Least.drop (least : Least fleet limit now (hops ++ rest)) : Least fleet limit (fleet.finish now hops) rest := by
  induction hops generalizing now with
  | nil => exact least
  | cons hop hops ih => exact ih least.tail

/-- Nobody has the package at first, so the first hop boards. -/
theorem Least.first_boards (least : Least fleet limit fleet.start (hop :: rest)) : hop.boards = true := by
  cases boards : hop.boards
  · cases least.allows.rides_on boards
  · rfl

theorem count_boarded (team : Nat) (hops : List Hop) :
    (boarded hops).count team = hops.countP fun hop => hop.boards && hop.team == team := by
  simp [boarded, List.count_eq_countP, List.countP_filter, Bool.and_comm]

theorem length_boarded (hops : List Hop) : (boarded hops).length = hops.countP (·.boards) := by
  simp [boarded, List.countP_eq_length_filter]

/-- Hops that complete a relay can be made lighter only finitely often. -/
theorem exists_lightest (completes : Completes fleet limit now hops) :
    ∃ best, Completes fleet limit now best ∧ (boarded best).Sublist (boarded hops) ∧
      ∀ other, Completes fleet limit now other → (boarded other).Sublist (boarded best) →
        weight best ≤ weight other := by
  induction size : weight hops using Nat.strongRecOn generalizing hops with
  | _ _ ih =>
    by_cases lighter : ∃ other, Completes fleet limit now other ∧ (boarded other).Sublist (boarded hops) ∧
      weight other < weight hops
    · obtain ⟨other, completes, fewer, less⟩ := lighter
      obtain ⟨best, completes, fewest, lightest⟩ := ih _ (size ▸ less) completes rfl
      exact ⟨best, completes, fewest.trans fewer, lightest⟩
    · exact ⟨hops, completes, .refl _, fun other completes fewer =>
        Nat.le_of_not_lt fun less => lighter ⟨other, completes, fewer, less⟩⟩

/-- If some relay delivers in time, a least one does. -/
theorem exists_least (consistent : fleet.Consistent) (delivers : fleet.Delivers hops limit) :
    ∃ best, Least fleet limit fleet.start best ∧ (boarded best).length ≤ fleet.mostLegs := by
  obtain ⟨best, completes, fewer, lightest⟩ :=
    exists_lightest (completes_iff.2 ⟨delivers.carries, delivers.at_target, delivers.in_time⟩)
  refine ⟨best, ⟨consistent, nofun, completes, fun team is_team => ?_, lightest⟩, ?_⟩
  · exact Nat.le_trans (fewer.count_le team) (count_boarded team hops ▸ delivers.team_sizes team is_team)
  · exact Nat.le_trans fewer.length_le (length_boarded hops ▸ delivers.most_legs)

end DDT.Tidy
