import DDT.Steps
import DDT.Rules.Sound.Labels
import DDT.Rules.Sound.Listing

/-!
# The steps of a certificate are sound

If a case has a route, then so has one of the cases that a step puts in its place. No case is open at the end, and so
the first had no route. The proofs of the rules are in `Rules/Sound/`:

| Rule | Its proof | Which builds on |
|---|---|---|
| `handover`, `boards`, `alights` | `Case` | `Legs` |
| `close`, `drop` | `Potentials` | `Prices`, `Tours` |
| `list` | `Listing` | `Potentials`, `WholeLegs` |
| `labels` | `Labels` | `Completions`, `Walks`, `Seats`, `Bits` |
-/
namespace DDT.Rules
variable {fleet : Fleet} {latest : Int} {route : List Arc}

theorem applyStep_sound {case : Case} {step : Step} {cases : List Case}
    (ok : applyStep fleet latest case step = .ok cases)
    (h : case.Has fleet latest route) : ∃ next ∈ cases, ∃ route, next.Has fleet latest route := by
  cases step <;> simp only [applyStep, bind_ok, pure_ok, requireNoTwin, require_ok, decide_eq_true_eq] at ok
  case close =>
    obtain ⟨_, _, _, ok, _⟩ := ok
    exact absurd h (close_sound ok)
  case drop =>
    obtain ⟨_, _, next, ok, rfl⟩ := ok
    exact ⟨next, .head _, route, drop_sound ok h⟩
  case list =>
    obtain ⟨_, _, next, ok, rfl⟩ := ok
    exact ⟨next, .head _, listLegs_sound ok h⟩
  case labels =>
    obtain ⟨_, _, _, ok, _⟩ := ok
    exact absurd h (checkLabels_sound ok)
  case handover =>
    obtain ⟨next, mem, has⟩ := splitOnHandover_sound ok h
    exact ⟨next, mem, route, has⟩
  case boards team vertices =>
    obtain ⟨_, alone, rfl⟩ := ok
    have once := Nat.le_trans (route_boardings_le h.is_route team) alone
    obtain ⟨next, mem, has⟩ := splitOnStop_sound (·.tail) vertices once h
    exact ⟨next, mem, route, has⟩
  case alights team vertices =>
    obtain ⟨_, alone, rfl⟩ := ok
    have once := Nat.le_trans (route_boardings_le h.is_route team) alone
    rw [← legs_alightings h.is_route.legs] at once
    obtain ⟨next, mem, has⟩ := splitOnStop_sound (·.head) vertices once h
    exact ⟨next, mem, route, has⟩

/-- If the steps close all the open cases, none of them had a route. -/
theorem followSteps_sound {done : Nat} {steps : List Step} {cases : List Case}
    (ok : followSteps fleet latest done steps cases = .ok ()) :
    ∀ case ∈ cases, ∀ route, ¬ case.Has fleet latest route := by
  fun_induction followSteps fleet latest done steps cases with
  | case1 => simp
  | case5 _ _ _ _ _ newer applied _ ih =>
    have closed := List.forall_mem_append.1 (ih ok)
    refine List.forall_mem_cons.2 ⟨fun _ h => ?_, closed.2⟩
    obtain ⟨next, mem, route, has⟩ := applyStep_sound applied h
    exact closed.1 next mem route has
  | _ => cases ok

end DDT.Rules

/-- If the steps are accepted, no route within that time keeps to the arcs. -/
theorem DDT.checkSteps_sound {fleet : Fleet} {latest : Int} {arcs : List Arc} {steps : List Step} :
    checkSteps fleet latest arcs steps = .ok () → fleet.HasNoRoute arcs latest :=
  fun ok route isRoute keeps =>
    Rules.followSteps_sound ok _ (.head _) route ⟨isRoute, keeps, by simp [Rules.Case.of], List.nodup_nil⟩
