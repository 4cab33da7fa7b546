import DDT.Rules.Sound.Legs

/-!
# The routes of a case, and why a split loses none
-/
namespace DDT.Rules
variable {fleet : Fleet} {latest : Int} {case : Case} {route : List Arc}

/-- The route keeps to the case's arcs, and alights at each of its handovers. -/
structure Case.Has (case : Case) (fleet : Fleet) (latest : Int) (route : List Arc) : Prop where
  is_route : fleet.IsRoute route latest
  keeps : ∀ arc ∈ route, arc ∈ case.arcs
  alights : ∀ vertex ∈ case.handovers, 0 < stops vertex route
  distinct : case.handovers.Nodup

theorem Case.Has.keep (h : case.Has fleet latest route) {isKept : Arc → Bool}
    (kept : ∀ arc ∈ route, isKept arc = true) :
    (case.keep isKept).Has fleet latest route :=
  ⟨h.is_route, fun arc mem => List.mem_filter.2 ⟨h.keeps arc mem, kept arc mem⟩, h.alights, h.distinct⟩

/-- A route alights at the vertex, or else it neither alights nor boards there. -/
theorem splitOnHandover_sound {vertex : Nat} {cases : List Case} (ok : splitOnHandover fleet case vertex = .ok cases)
    (h : case.Has fleet latest route) : ∃ next ∈ cases, next.Has fleet latest route := by
  simp only [splitOnHandover, require_bind_ok, pure_ok] at ok
  obtain ⟨inner, rfl⟩ := ok
  by_cases alights : 0 < stops vertex route
  · refine ⟨_, .tail _ (.head _), h.is_route, h.keeps, ?_, ?_⟩
    · have := h.alights
      grind
    · by_cases mem : vertex ∈ case.handovers <;> simp [mem, h.distinct]
  · refine ⟨_, .head _, h.keep fun arc mem => ?_⟩
    have noBoarding := legs_board_at_stops h.is_route.legs mem
    have noAlighting := List.countP_eq_zero.1 (Nat.eq_zero_of_not_pos alights) arc mem
    grind

/-- The only such stop of a route is among the vertices, or else none is. -/
theorem splitOnStop_sound {isStop : Arc → Bool} (place : Arc → Nat) (vertices : List Nat)
    (once : route.countP isStop ≤ 1) (h : case.Has fleet latest route) :
    ∃ next ∈ splitOnStop case isStop place vertices, next.Has fleet latest route := by
  by_cases among : ∃ stop ∈ route, isStop stop = true ∧ place stop ∈ vertices
  · obtain ⟨stop, stopMem, itIs, there⟩ := among
    refine ⟨_, .tail _ (.head _), h.keep fun arc mem => ?_⟩
    cases other : isStop arc
    · rfl
    · simp [eq_of_countP_le_one once mem stopMem other itIs, there]
  · refine ⟨_, .head _, h.keep fun arc mem => ?_⟩
    rw [Std.HashSet.contains_ofList]
    grind

end DDT.Rules
