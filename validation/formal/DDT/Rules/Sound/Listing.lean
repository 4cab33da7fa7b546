import DDT.Rules.Listing
import DDT.Rules.Sound.Potentials
import DDT.Rules.Sound.WholeLegs

/-!
# The rule `list` is sound

The search from a boarding never prunes a ride of the route, as the route is within the range and the limit. So it
lists a whole leg that is no slower than the route's own.
-/
namespace DDT.Rules

/-- The edge of an arc, in a case without handovers. -/
def uncutEdge (nodes : Numbering) (prices : PriceList) (arc : Arc) : Edge :=
  { arc, tail := nodes.tail arc, head := nodes.head arc, weight := prices.weight arc }

variable {nodes : Numbering} {prices : PriceList} {team u v : Nat}

theorem cutEdge_nil : cutEdge nodes prices (.ofList []) = uncutEdge nodes prices := by
  funext arc
  simp [cutEdge, uncutEdge]

theorem mem_edgesBy {count : Nat} {nodeOf : Edge → Nat} {edges : List Edge} {edge : Edge} (mem : edge ∈ edges)
    (small : nodeOf edge < count) : edge ∈ (edgesBy count nodeOf edges).getD (nodeOf edge) [] := by
  have general (edges : List Edge) (groups : Array (List Edge)) (small : nodeOf edge < groups.size)
      (mem : edge ∈ edges ∨ edge ∈ groups[nodeOf edge]) :
      edge ∈ (edges.foldl (fun groups edge => groups.modify (nodeOf edge) (edge :: ·)) groups).getD
        (nodeOf edge) [] := by
    induction edges generalizing groups with
    | nil => simpa [small] using mem
    | cons first rest ih => exact ih _ (by simpa using small) (by rw [Array.getElem_modify]; clear ih; grind)
  exact general edges _ (by simpa using small) (.inl mem)

/-! ## One outing -/

namespace Outing
variable {outing : Outing} {ridden : Std.HashMap Nat Nat} {arcs : List Arc} {time found : Nat}

theorem allows_sooner {edge : Edge} (h : outing.allows time edge = true) (sooner : found ≤ time) :
    outing.allows found edge = true := by
  have := Nat.mul_le_mul_right (outing.perTick + outing.perTravel) sooner
  simp only [allows, Bool.and_eq_true, decide_eq_true_eq] at h ⊢
  omega

/-- A leg that has ridden for that time may go on along all these edges. -/
def AllowsAll (outing : Outing) (time : Nat) : List Edge → Prop
  | [] => True
  | edge :: rest =>
    edge ∈ outing.leaving.getD edge.tail [] ∧ outing.allows time edge = true ∧
    outing.AllowsAll (time + edge.arc.time) rest

/-- A ride that is allowed leads to a node that the table has no later. -/
theorem ride_on {edge : Edge} (closed : outing.isClosed ridden = true) (here : ridden[edge.tail]? = some found)
    (sooner : found ≤ time) (mem : edge ∈ outing.leaving.getD edge.tail []) (allowed : outing.allows time edge = true)
    (rides : edge.arc.alights = false) : ∃ next, ridden[edge.head]? = some next ∧ next ≤ time + edge.arc.time := by
  simp only [isClosed, Bool.and_eq_true, List.all_eq_true] at closed
  have onward := closed.2 (edge.tail, found) (Std.HashMap.mem_toList_iff_getElem?_eq_some.2 here) edge mem
  simp only [rides, allows_sooner allowed sooner, Bool.not_true, Bool.false_or, Option.any_eq_true,
    decide_eq_true_eq] at onward
  obtain ⟨next, there, le⟩ := onward
  exact ⟨next, there, by omega⟩

/-- If the rest of a leg is allowed, a whole leg to its end is listed that is no slower. -/
theorem lists_riding (closed : outing.isClosed ridden = true) (riding : Riding team u v arcs)
    (here : ridden[nodes.aboard team u]? = some found) (sooner : found ≤ time)
    (allowed : outing.AllowsAll time (arcs.map (uncutEdge nodes prices))) (away : v ≠ outing.boarding.arc.tail) :
    ∃ least ≤ time + total (·.time) arcs, outing.wholeLeg v least ∈ outing.legs ridden := by
  induction riding generalizing found time with
  | @last u v ride alighting isRide isAlighting =>
    rw [is_iff] at isRide isAlighting
    obtain ⟨rideMem, rideAllowed, mem, allowed, _⟩ := allowed
    obtain ⟨next, there, le⟩ := ride_on closed (by simpa [uncutEdge, Numbering.tail, isRide] using here) sooner
      rideMem rideAllowed isRide.2.2.2.2
    have meets : (uncutEdge nodes prices ride).head = (uncutEdge nodes prices alighting).tail := by
      simp [uncutEdge, Numbering.tail, Numbering.head, isRide, isAlighting]
    refine ⟨next, Nat.le_trans le (by simp [uncutEdge]), List.mem_flatMap.2
      ⟨(_, next), Std.HashMap.mem_toList_iff_getElem?_eq_some.2 (meets ▸ there), List.mem_filterMap.2 ⟨_, mem, ?_⟩⟩⟩
    rw [allows_sooner allowed le]
    simp [uncutEdge, isAlighting, away]
  | @more u v w ride rest isRide _ ih =>
    rw [is_iff] at isRide
    obtain ⟨rideMem, rideAllowed, allowed⟩ := allowed
    obtain ⟨next, there, le⟩ := ride_on closed (by simpa [uncutEdge, Numbering.tail, isRide] using here) sooner
      rideMem rideAllowed isRide.2.2.2.2
    have listed := ih (by simpa [uncutEdge, Numbering.head, isRide] using there) le allowed away
    simpa [uncutEdge, Nat.add_assoc] using listed

/-- The rest of a leg is allowed if it is within the range, and within the limit together with what lies `beyond`. -/
theorem allowsAll {beyond : Nat} (perTick : outing.perTick = prices.perTick)
    (perTravel : outing.perTravel = prices.ofTravel.getD team 0) (riding : Riding team u v arcs)
    (leaves : ∀ arc ∈ arcs, uncutEdge nodes prices arc ∈ outing.leaving.getD (nodes.tail arc) [])
    (travels : ∀ arc ∈ arcs, arc.alights = false → arc.travel = arc.time)
    (after : ∀ arc later, arc :: later <:+ arcs →
      outing.after.getD (nodes.head arc) 0 ≤ total prices.weight later + beyond)
    (inRange : outing.boarding.arc.travel + time + total (·.travel) arcs ≤ outing.range)
    (within : outing.cost + time * (outing.perTick + outing.perTravel) + total prices.weight arcs + beyond <
      outing.limit) :
    outing.AllowsAll time (arcs.map (uncutEdge nodes prices)) := by
  have weighs {ride : Arc} {u v : Nat} (isRide : ride.Is team u v false false) (travel : ride.travel = ride.time) :
      prices.weight ride = ride.time * (outing.perTick + outing.perTravel) := by
    simp [PriceList.weight, PriceList.fare, isRide.boards_eq, isRide.team_eq, travel, perTick, perTravel, Nat.mul_add]
  induction riding generalizing time with
  | @last u v ride alighting isRide _ =>
    have travel := travels ride (.head _) isRide.alights_eq
    have := weighs isRide travel
    have afterRide := after ride _ (List.suffix_refl _)
    have afterAlighting := after alighting [] (List.suffix_cons _ _)
    simp only [total_cons, total_nil] at inRange within afterRide afterAlighting
    refine ⟨leaves _ (by simp), ?_, leaves _ (by simp), ?_, trivial⟩ <;>
      simp only [allows, Bool.and_eq_true, decide_eq_true_eq] <;> simp only [uncutEdge, Nat.add_mul] <;> omega
  | @more u v w ride rest isRide _ ih =>
    rw [List.forall_mem_cons] at leaves travels
    have travel := travels.1 isRide.alights_eq
    have := weighs isRide travel
    have afterRide := after ride _ (List.suffix_refl _)
    rw [total_cons] at inRange within
    refine ⟨leaves.1, ?_, ih leaves.2 travels.2 (fun _ _ h => after _ _ (h.trans (List.suffix_cons _ _))) ?_ ?_⟩
    · simp only [allows, Bool.and_eq_true, decide_eq_true_eq]
      simp only [uncutEdge]
      omega
    all_goals simp only [uncutEdge, Nat.add_mul]; omega

end Outing

/-! ## All outings -/

theorem addLegs_ok {outings : List Outing} {kept arcs : List Arc} (ok : addLegs outings kept = .ok arcs) :
    kept ⊆ arcs ∧ ∀ outing ∈ outings, ∃ ridden, outing.isClosed ridden = true ∧ outing.legs ridden ⊆ arcs := by
  induction outings generalizing kept with
  | nil => cases ok; simp
  | cons outing rest ih =>
    simp only [addLegs] at ok
    split at ok
    next closed =>
      obtain ⟨within, others⟩ := ih ok
      rw [List.append_subset] at within
      exact ⟨within.2, List.forall_mem_cons.2 ⟨⟨_, closed, within.1⟩, others⟩⟩
    next => cases ok

/-- What is known of a route when legs are listed: it is one stretch, and the potentials have been checked. -/
structure IsPriced (network : Network) (nodes : Numbering) (prices : PriceList) (before after : Array Nat)
    (route : List Arc) : Prop where
  admitted : network.Admits (route.map (uncutEdge nodes prices))
  single : network.joints = []
  validBefore : network.isBefore before = true
  validAfter : network.isAfter before after = true

variable {fleet : Fleet} {latest : Int} {network : Network} {before after : Array Nat} {route arcs : List Arc}

/-- The outing from a boarding of the route allows the rest of its leg. -/
theorem IsPriced.allowsAll (h : IsPriced network nodes prices before after route) {leaving : Array (List Edge)}
    {boarding : Arc} {rest later : List Arc} {range : Nat} (suffix : boarding :: rest ++ later <:+ route)
    (riding : Riding boarding.team u v rest) (hasRange : (fleet.team boarding.team).range = some range)
    (lasts : (fleet.team boarding.team).Lasts (boarding :: rest))
    (leaves : ∀ arc ∈ rest, uncutEdge nodes prices arc ∈ leaving.getD (nodes.tail arc) []) :
    (Outing.of fleet prices network before after leaving (uncutEdge nodes prices boarding)).AllowsAll 0
      (rest.map (uncutEdge nodes prices)) := by
  have weights (arcs : List Arc) : total (·.weight) (arcs.map (uncutEdge nodes prices)) = total prices.weight arcs :=
    total_map
  refine Outing.allowsAll (beyond := total prices.weight later) rfl rfl riding leaves ?_ ?_ ?_ ?_
  · simp only [Team.Lasts, hasRange] at lasts
    exact fun arc mem => lasts.2.1 arc (.tail _ mem) (riding_arcs riding arc mem).2
  · rintro arc onward ⟨earlier, rfl⟩
    have within : arc :: (onward ++ later) <:+ route := .trans ⟨boarding :: earlier, by simp⟩ suffix
    have := h.admitted.after_le h.single h.validBefore h.validAfter (within.map (uncutEdge nodes prices))
    rwa [weights, total_append] at this
  · simpa [Outing.of, uncutEdge] using lasts_travel lasts
  · have := h.admitted.through_lt (later := (rest ++ later).map (uncutEdge nodes prices)) h.single h.validBefore
      (suffix.map (uncutEdge nodes prices))
    rw [weights, total_append] at this
    simpa [Outing.of, Nat.add_assoc] using this

/-- Each leg of the route is kept, or has a listed leg that can take its place. -/
theorem IsPriced.leg_replaced (h : IsPriced network nodes prices before after route) {listed : Std.HashSet Nat}
    (ok : withListedLegs fleet prices network listed before after = .ok arcs)
    (ranged : ∀ team, listed.contains team = true → (fleet.team team).range.isSome = true) {leg later : List Arc}
    (differ : u ≠ v) (isLeg : IsLeg team u v leg) (lasts : (fleet.team team).Lasts leg)
    (suffix : leg ++ later <:+ route) : IsReplaced fleet arcs team u v leg := by
  simp only [withListedLegs, require_bind_ok, List.all_eq_true, decide_eq_true_eq] at ok
  obtain ⟨kept, outings⟩ := addLegs_ok ok.2
  have own (arc : Arc) (mem : arc ∈ leg) : uncutEdge nodes prices arc ∈ network.edges :=
    h.admitted.own (List.mem_map_of_mem (suffix.subset (List.mem_append_left _ mem)))
  have stays (all : ∀ arc ∈ leg, (!listed.contains arc.team || (arc.boards && arc.alights)) = true) :
      IsReplaced fleet arcs team u v leg :=
    ⟨leg, isLeg, lasts, fun arc mem =>
      kept (List.mem_map.2 ⟨_, List.mem_filter.2 ⟨own arc mem, all arc mem⟩, rfl⟩), .refl _⟩
  cases isListed : listed.contains team
  · exact stays fun arc mem => by simp [(leg_arcs isLeg arc mem).1, isListed]
  obtain isWhole | @⟨boarding, rest, isBoarding, riding⟩ := id isLeg
  · exact stays (by simp [isWhole.boards_eq, isWhole.alights_eq])
  obtain ⟨rfl, rfl, atTail, boards, aboard⟩ := is_iff.1 isBoarding
  obtain ⟨range, hasRange⟩ := Option.isSome_iff_exists.1 (ranged _ isListed)
  obtain ⟨ridden, closed, within⟩ := outings _ <| List.mem_map_of_mem <|
    List.mem_filter.2 ⟨own boarding (.head _), by simp [uncutEdge, isListed, boards, aboard]⟩
  have allowed := h.allowsAll (leaving := edgesBy network.count (·.tail) (network.edges.filter (!·.arc.boards)))
    suffix riding hasRange lasts fun arc mem =>
      mem_edgesBy (nodeOf := (·.tail))
        (List.mem_filter.2 ⟨own arc (.tail _ mem), by simp [uncutEdge, riding_arcs riding arc mem]⟩)
        (ok.1 _ (own arc (.tail _ mem)))
  have begins : ridden[nodes.aboard boarding.team boarding.tail]? = some 0 := by
    simpa [Outing.of, uncutEdge, Numbering.head, aboard, atTail] using (Bool.and_eq_true_iff.1 closed).1
  obtain ⟨least, no_slower, mem⟩ := Outing.lists_riding closed riding begins (Nat.le_refl 0) allowed (Ne.symm differ)
  refine ⟨[_], .whole ?isWhole, whole_lasts hasRange ?_ ?_, List.cons_subset.2 ⟨within mem, List.nil_subset _⟩,
    whole_standsFor ?isWhole isLeg fun time => ?_⟩
  case isWhole => exact ⟨rfl, rfl, rfl, boards, rfl⟩
  · exact boards
  · simp [Outing.wholeLeg, Outing.of, uncutEdge, rangeOf, hasRange]
  · have := le_arrival (max time boarding.ready + boarding.time) rest
    simp only [arrival_cons, arrival_nil, Outing.wholeLeg, Outing.of, uncutEdge]
    omega

theorem listLegs_sound {case next : Case} {tariff : Tariff} {teams : List Nat}
    (ok : listLegs fleet latest case tariff teams = .ok next) (h : case.Has fleet latest route) :
    ∃ route, next.Has fleet latest route := by
  simp only [listLegs, require_bind_ok] at ok
  simp only [bind_ok, pure_ok, Bool.and_eq_true, List.isEmpty_iff, List.all_eq_true] at ok
  obtain ⟨⟨noHandovers, ranged⟩, arcs, ok, rfl⟩ := ok
  have admitted := h.admitted tariff {}
  rw [noHandovers, cutEdge_nil] at admitted
  obtain ⟨before, after, validBefore, validAfter, ok⟩ := admitted.narrowed ok
  have priced := IsPriced.mk admitted (by simp [Network.of, noHandovers]) validBefore validAfter
  obtain ⟨new, legs, within, stands⟩ := legs_replaced h.is_route.legs (List.suffix_refl _)
    (priced.leg_replaced ok fun team listed => ranged team (by simpa using listed))
  exact ⟨new, stands.isRoute legs h.is_route, fun _ mem => within mem, by simp [Case.of], List.nodup_nil⟩

end DDT.Rules
