import DDT.Tidy.Least

/-!
# A least relay has no needless loop

It visits no vertex twice within a leg. It comes only once to a vertex at which the package may be picked up, and it
reaches the target only at its end. In each case, the loop could be cut out.
-/
namespace DDT.Tidy

variable {fleet : Fleet} {limit : Nat} {now : Progress} {hop : Hop} {hops loop rest : List Hop}

/-- Without a boarding, the carrier stays the same, and its travel only grows. -/
theorem Completes.same_carrier (completes : Completes fleet limit now (hops ++ rest)) (none : boarded hops = []) :
    (fleet.finish now hops).carrier = now.carrier ∧ now.travel ≤ (fleet.finish now hops).travel := by
  induction hops generalizing now with
  | nil => simp
  | cons hop hops ih =>
    cases boards : hop.boards <;> simp [boarded_cons, boards] at none
    obtain ⟨carrier, travel⟩ := ih completes.2 none
    exact ⟨carrier.trans (completes.1.rides_on boards).symm, Nat.le_trans (by simp [Fleet.after, boards]) travel⟩

/-- After a boarding, the carrier is one of the teams that were boarded, and it has spent its time on loading. -/
theorem Completes.new_carrier (completes : Completes fleet limit now (hops ++ rest))
    (some_boarding : boarded hops ≠ []) :
    ∃ team ∈ boarded hops, (fleet.finish now hops).carrier = some team ∧
      now.time + (fleet.team team).loading ≤ (fleet.finish now hops).time := by
  induction hops generalizing now with
  | nil => simp at some_boarding
  | cons hop hops ih =>
    rw [finish_cons]
    by_cases later : boarded hops = []
    · have boards : hop.boards = true := by simpa [boarded_cons, later] using some_boarding
      refine ⟨hop.team, by simp [boarded_cons, boards], (completes.2.same_carrier later).1,
        Nat.le_trans ?_ (le_finish_time ..)⟩
      simp [Fleet.after, boards]
      omega
    · obtain ⟨team, member, carrier, loaded⟩ := ih completes.2 later
      have := le_after_time fleet now hop
      exact ⟨team, boarded_sublist_cons.subset member, carrier, by omega⟩

/-- A loop within a leg could be left out, with the carrier riding on. -/
theorem Least.no_loop_in_leg (least : Least fleet limit now (loop ++ rest))
    (closed : (fleet.finish now loop).vertex = now.vertex) (none : boarded loop = []) : loop = [] := by
  obtain ⟨carrier, travel⟩ := least.completes.same_carrier none
  have shorter := least.drop.completes.of_noWorse ⟨closed.symm, carrier.symm, le_finish_time .., fun _ _ => .inr travel⟩
  have := least.lightest rest shorter (by simp)
  cases loop with
  | nil => rfl
  | cons => simp at this; omega

/-- A loop from a place could be left out, with its last carrier boarding at that place instead. -/
theorem Least.no_loop_at_place (least : Least fleet limit now (loop ++ rest))
    (closed : (fleet.finish now loop).vertex = now.vertex) (place : fleet.mayPickUp now.vertex = true) : loop = [] := by
  by_cases none : boarded loop = []
  · exact least.no_loop_in_leg closed none
  obtain ⟨team, member, carrier, loaded⟩ := least.completes.new_carrier none
  obtain ⟨other, shorter, fewer, lighter⟩ :=
    least.drop.completes.reboard least.drop.reachable carrier closed.symm place loaded
  have := least.lightest other shorter <| fewer.trans <| by
    simpa using (List.singleton_sublist.2 member).append_right (boarded rest)
  match loop with
  | [] => rfl
  | [hop] => cases boards : hop.boards <;> simp [boarded_cons, boards] at none this; omega
  | _ :: _ :: _ => simp at this; omega

/-- At the target, all further hops could be left out. -/
theorem Least.ends_at_target (least : Least fleet limit now hops) (there : now.vertex = fleet.target) : hops = [] := by
  have in_time := Nat.le_trans (le_finish_time ..) (completes_iff.1 least.completes).2.2
  have := least.lightest [] ⟨there, in_time⟩ (by simp)
  cases hops with
  | nil => rfl
  | cons => simp at this

theorem finish_vertex_concat : (fleet.finish now (hops ++ [hop])).vertex = hop.ride.head := by simp [Fleet.finish]

/-- No hop leads back to a vertex at which the package could be put down. -/
theorem Least.never_returns (least : Least fleet limit now hops)
    (stop : now.vertex = fleet.target ∨ fleet.mayPickUp now.vertex = true) :
    ∀ hop ∈ hops, hop.ride.head ≠ now.vertex := by
  intro hop member back
  rcases stop with there | place
  · simp [least.ends_at_target there] at member
  · obtain ⟨before, rest, rfl⟩ := List.append_of_mem member
    rw [List.append_cons] at least
    simpa using least.no_loop_at_place (finish_vertex_concat.trans back) place

/-- So at most one hop leads to such a vertex. -/
theorem Least.comes_once {vertex : Nat} (least : Least fleet limit now hops)
    (stop : vertex = fleet.target ∨ fleet.mayPickUp vertex = true) :
    hops.countP (fun hop => hop.ride.head == vertex) ≤ 1 := by
  induction hops generalizing now with
  | nil => simp
  | cons hop rest ih =>
    by_cases here : hop.ride.head = vertex
    · subst here
      simpa using least.tail.never_returns stop
    · simpa [here] using ih least.tail

/-- The hops before the next boarding. -/
def restOfLeg (hops : List Hop) : List Hop := hops.takeWhile (!·.boards)

theorem restOfLeg_cons : restOfLeg (hop :: rest) = if hop.boards then [] else hop :: restOfLeg rest := by
  cases boards : hop.boards <;> simp [restOfLeg, boards]

theorem boarded_restOfLeg : boarded (restOfLeg hops) = [] := by
  induction hops with
  | nil => rfl
  | cons hop rest ih => cases boards : hop.boards <;> simp [restOfLeg_cons, boarded_cons, boards, ih]

/-- No hop leads back before the next boarding. -/
theorem Least.leg_never_returns (least : Least fleet limit now hops) :
    ∀ hop ∈ restOfLeg hops, hop.ride.head ≠ now.vertex := by
  intro hop member back
  obtain ⟨before, later, split⟩ := List.append_of_mem member
  obtain ⟨rest, whole⟩ : restOfLeg hops <+: hops := List.takeWhile_prefix _
  have none := boarded_restOfLeg (hops := hops)
  rw [List.append_cons] at split
  rw [split, boarded_append, List.append_eq_nil_iff] at none
  rw [← whole, split, List.append_assoc] at least
  simpa using least.no_loop_in_leg (finish_vertex_concat.trans back) none.1

end DDT.Tidy
