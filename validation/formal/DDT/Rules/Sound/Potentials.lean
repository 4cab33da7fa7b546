import DDT.Rules.Sound.Case
import DDT.Rules.Sound.Prices
import DDT.Rules.Sound.Tours

/-!
# A route is a tour, and so `close` and `drop` are sound
-/
namespace DDT.Rules

section
variable (nodes : Numbering) (prices : PriceList) (handovers : Std.HashSet Nat) (headStarts : Std.HashMap Nat Nat)
  {fleet : Fleet} {team u v : Nat} {arcs : List Arc}

/-- The handovers at which the arcs alight, in their order. -/
def handoversOf (arcs : List Arc) : List Nat :=
  (arcs.filter fun arc => arc.alights && handovers.contains arc.head).map (·.head)

/-- The edges of the arcs are a tour between two nodes, with a joint for each handover at which they alight. -/
abbrev IsTour (a b : Nat) (arcs : List Arc) : Prop :=
  Tour a b ((handoversOf handovers arcs).map (jointAt nodes headStarts)) (arcs.map (cutEdge nodes prices handovers))

/-- Each time that the arcs bring the package to a handover, they put it down. -/
def NeverPasses (arcs : List Arc) : Prop :=
  ∀ vertex, handovers.contains vertex = true → comings vertex arcs ≤ stops vertex arcs

variable {nodes prices handovers headStarts}

theorem IsTour.append {a b c : Nat} {later : List Arc} (first : IsTour nodes prices handovers headStarts a b arcs)
    (second : IsTour nodes prices handovers headStarts b c later) :
    IsTour nodes prices handovers headStarts a c (arcs ++ later) := by
  simpa only [IsTour, handoversOf, List.filter_append, List.map_append] using Tour.append first second

/-- An arc that stays aboard is a tour by itself. -/
theorem isTour_aboard {arc : Arc} (stays : arc.alights = false) :
    IsTour nodes prices handovers headStarts
      (cutEdge nodes prices handovers arc).tail (cutEdge nodes prices handovers arc).head [arc] := by
  simpa [IsTour, handoversOf, stays] using Tour.edge rfl .nil

/-- An arc that alights leads to the ground, at a handover by way of its double. -/
theorem isTour_alights {arc : Arc} (alights : arc.alights = true) :
    IsTour nodes prices handovers headStarts
      (cutEdge nodes prices handovers arc).tail (nodes.ground arc.head) [arc] := by
  refine Tour.edge rfl ?_
  cases isHandover : handovers.contains arc.head <;>
    simp only [handoversOf, cutEdge, Numbering.head, List.filter, alights, isHandover, Bool.or_true, Bool.true_and]
  · exact .nil
  · exact Tour.jump (joint := jointAt nodes headStarts arc.head) .nil

/-- Only the last ride can lead to a handover, and so to a double, where the alighting then begins. -/
theorem riding_isTour (h : Riding team u v arcs) (never : NeverPasses handovers arcs) :
    IsTour nodes prices handovers headStarts (nodes.aboard team u) (nodes.ground v) arcs := by
  induction h with
  | @last u v ride alighting isRide isAlighting =>
    refine IsTour.append (arcs := [ride]) ?_ (isAlighting.head_eq ▸ isTour_alights isAlighting.alights_eq)
    have first := @isTour_aboard nodes prices handovers headStarts _ isRide.alights_eq
    rw [is_iff] at isRide isAlighting
    simpa [cutEdge, Numbering.head, Numbering.tail, Arc.moves, isRide, isAlighting] using first
  | @more u v w ride rest isRide riding ih =>
    have first := @isTour_aboard nodes prices handovers headStarts _ isRide.alights_eq
    rw [is_iff] at isRide
    have counts (vertex : Nat) (isHandover : handovers.contains vertex = true) :
        comings vertex rest + (if v = vertex then 1 else 0) ≤ stops vertex rest := by
      simpa [comings, stops, List.countP_cons, Arc.moves, isRide] using never vertex isHandover
    have passes : handovers.contains v = false := Bool.eq_false_iff.2 fun isHandover => by
      have := counts v isHandover
      have := riding_stops_le (w := v) riding
      grind
    refine IsTour.append (arcs := [ride]) ?_ (ih fun vertex isHandover => by have := counts vertex isHandover; omega)
    simpa [cutEdge, Numbering.head, Numbering.tail, isRide, passes] using first

theorem leg_isTour (h : IsLeg team u v arcs) (never : NeverPasses handovers arcs) :
    IsTour nodes prices handovers headStarts (nodes.ground u) (nodes.ground v) arcs := by
  cases h with
  | whole isWhole =>
    have only := @isTour_alights nodes prices handovers headStarts _ isWhole.alights_eq
    rw [is_iff] at isWhole
    simpa [cutEdge, Numbering.tail, Arc.moves, isWhole] using only
  | @ridden boarding rest isBoarding riding =>
    have first := @isTour_aboard nodes prices handovers headStarts _ isBoarding.alights_eq
    rw [is_iff] at isBoarding
    refine IsTour.append (arcs := [boarding]) ?_ (riding_isTour riding ?_)
    · simpa [cutEdge, Numbering.head, Numbering.tail, isBoarding] using first
    · simpa [NeverPasses, comings, stops, Arc.moves, isBoarding] using never

theorem legs_isTour (h : fleet.Legs u v arcs) (never : NeverPasses handovers arcs) :
    IsTour nodes prices handovers headStarts (nodes.ground u) (nodes.ground v) arcs := by
  induction h with
  | nil => exact .nil
  | @cons _ _ _ _ leg rest _ _ isLeg _ legs ih =>
    have both (vertex : Nat) (isHandover : handovers.contains vertex = true) :
        comings vertex leg ≤ stops vertex leg ∧ comings vertex rest ≤ stops vertex rest := by
      have whole := never vertex isHandover
      have := leg_stops_le (w := vertex) isLeg
      have := legs_stops_le (w := vertex) legs
      rw [comings_append, stops_append] at whole
      omega
    exact (leg_isTour isLeg fun vertex h => (both vertex h).1).append (ih fun vertex h => (both vertex h).2)

theorem count_handoversOf :
    (handoversOf handovers arcs).count v = if handovers.contains v then stops v arcs else 0 := by
  rw [handoversOf, List.count, List.countP_map, List.countP_filter]
  split
  · exact List.countP_congr fun arc _ => by grind
  · exact List.countP_eq_zero.2 fun arc _ => by grind

end

variable {fleet : Fleet} {latest : Int} {case : Case} {route : List Arc} {tariff : Tariff}

/-- A route of the case alights once at each handover. -/
theorem Case.Has.handovers_perm (h : case.Has fleet latest route) :
    (handoversOf (.ofList case.handovers) route).Perm case.handovers := by
  refine List.perm_iff_count.2 fun vertex => ?_
  rw [count_handoversOf, h.distinct.count, Std.HashSet.contains_ofList]
  by_cases mem : vertex ∈ case.handovers
  · simp [mem, route_stops_once h.is_route (h.alights vertex mem)]
  · simp [mem]

theorem Case.Has.neverPasses (h : case.Has fleet latest route) : NeverPasses (.ofList case.handovers) route := by
  intro vertex isHandover
  have := route_stops_once h.is_route (h.alights vertex (by simpa using isHandover))
  omega

/-- The edges of a route are a tour of the case's network, and within its limit. -/
theorem Case.Has.admitted (h : case.Has fleet latest route) (tariff : Tariff) (headStarts : Std.HashMap Nat Nat) :
    (Network.of fleet latest case (.of fleet tariff) headStarts).Admits
      (route.map (cutEdge case.nodes (.of fleet tariff) (.ofList case.handovers))) where
  own := List.map_subset _ fun arc mem => h.keeps arc mem
  tour := ⟨_, h.handovers_perm.map _, legs_isTour h.is_route.legs h.neverPasses⟩
  within := by
    have := rest_within_budget (tariff := tariff) h.is_route (List.suffix_refl _) h.is_route.in_time
    rw [total_map, total_cons]
    show total (PriceList.of fleet tariff).weight route + _ < _
    simp only [Network.of, total] at this ⊢
    omega
  several := by simp +contextual [Network.of]
  ready single edge later ofEdges := by
    obtain ⟨_ | ⟨arc, rest⟩, suffix, same⟩ := List.suffix_map_iff.1 ofEdges <;> cases same
    have := rest_within_budget (tariff := tariff) h.is_route suffix (rest_in_time h.is_route suffix)
    have none : case.handovers.isEmpty = true := by simpa [Network.of] using single
    rw [← List.map_cons, total_map]
    show arc.ready * _ + total (PriceList.of fleet tariff).weight (arc :: rest) < _
    simp only [Network.of, none, if_true]
    omega

theorem close_sound (ok : close fleet latest case tariff = .ok ()) : ¬ case.Has fleet latest route := by
  intro h
  simp only [close, require_bind_ok, require_ok, decide_eq_true_eq] at ok
  exact Nat.not_lt.2 ok.2 ((h.admitted tariff _).shortest_lt ok.1)

theorem drop_sound {next : Case} (ok : drop fleet latest case tariff = .ok next) (h : case.Has fleet latest route) :
    next.Has fleet latest route := by
  simp only [drop, bind_ok, pure_ok] at ok
  obtain ⟨arcs, ok, rfl⟩ := ok
  have admitted := h.admitted tariff (headStartsOf case tariff)
  obtain ⟨before, after, validBefore, validAfter, ⟨⟩⟩ := admitted.narrowed ok
  refine ⟨h.is_route, fun arc mem => ?_, h.alights, h.distinct⟩
  have edgeMem := List.mem_map_of_mem (f := cutEdge case.nodes (.of fleet tariff) (.ofList case.handovers)) mem
  exact List.mem_filterMap.2 ⟨_, admitted.own edgeMem, if_pos (admitted.hopeful validBefore validAfter edgeMem)⟩

end DDT.Rules
