import DDT.Rules.Labels
import DDT.Rules.Sound.Case
import DDT.Rules.Sound.Completions

/-!
# The rule `labels` is sound

Follow a route of the case. At each of its nodes, some label is no later, has travelled no more, and has the seats that
the rest of the route needs. That label allows the route's next arc. The state after the arc is not too late, as the
rest of the route completes it. So another label covers it, and so on up to the target, where no label can.
-/
namespace DDT.Rules

/-- The rest of a route can follow a state at that node. -/
structure CanFollow (fleet : Fleet) (latest : Int) (nodes : Numbering) (quotas : List Quota) (arcs : List Arc)
    (node travelled : Nat) (state : Label) (rest : List Arc) : Prop where
  keeps : rest ⊆ arcs
  walks : Walks fleet nodes node travelled rest
  fits : Fits quotas rest
  in_time : (arrival state.time rest : Int) ≤ latest
  travel : state.travel ≤ travelled
  seats : Suffices quotas rest state.free

/-- What `Moves.of` makes sure of. -/
structure Moves.IsFor (moves : Moves) (fleet : Fleet) (latest : Int) (nodes : Numbering) (prices : PriceList)
    (arcs : List Arc) : Prop where
  fleet_eq : moves.fleet = fleet
  perTick_eq : moves.perTick = prices.perTick
  deadline_eq : moves.deadline = latest * prices.perTick
  taken_eq : moves.taken = seatsByTeam fleet prices.quotas
  seatPrices_eq : moves.seatPrices = Rules.seatPrices prices.quotas
  completions : ∃ counted waits, counted ⊆ prices.quotas ∧
    Lookahead.isClosed ⟨fleet, prices, seatsByTeam fleet counted, waits, (prices.budget latest + 1).toNat⟩
      (arcs.map (plainEdge nodes prices)) (nodes.ground fleet.target) moves.completions = true
  reach : moves.reach.all (isReach (seatsByTeam fleet prices.quotas) (arcs.map (plainEdge nodes prices))) = true

variable {fleet : Fleet} {latest : Int} {nodes : Numbering} {prices : PriceList} {tariff : Tariff} {quotas : List Quota}
  {moves : Moves} {table : LabelTable} {arc : Arc} {arcs rest : List Arc} {node travelled range : Nat} {state : Label}

theorem Moves.of_isFor {counted : List (Option Nat)} {waits withReach : Bool}
    (ok : Moves.of fleet latest prices nodes (arcs.map (plainEdge nodes prices)) counted waits withReach = .ok moves) :
    moves.IsFor fleet latest nodes prices arcs := by
  simp only [Moves.of, require_bind_ok, pure_ok] at ok
  obtain ⟨closed, reach, rfl⟩ := ok
  exact ⟨rfl, rfl, rfl, rfl, rfl, ⟨_, _, List.filter_sublist.subset, closed⟩, reach⟩

theorem quotas_inARow : InARow 0 (PriceList.of fleet tariff).quotas := quotasFrom_inARow _ _

/-- Trimming takes no seat that the rest of a route needs. -/
theorem Moves.IsFor.trim (h : moves.IsFor fleet latest nodes prices arcs) {free : Nat} (keeps : rest ⊆ arcs)
    (walks : Walks fleet nodes node travelled rest) (fits : Fits prices.quotas rest)
    (seats : Suffices prices.quotas rest free) : Suffices prices.quotas rest (moves.trim node free) := by
  have valid := h.reach
  unfold Moves.trim
  split
  · exact seats
  next reach same =>
    rw [same] at valid
    intro bit needed
    rw [Nat.testBit_and, seats bit needed, reach_suffices valid keeps walks fits bit needed]
    rfl

namespace CanFollow

/-- A state that the rest of a route can follow is not too late, as its free seats are worth the fares to come. -/
theorem hopeful (h : CanFollow fleet latest nodes (PriceList.of fleet tariff).quotas arcs node travelled state rest)
    (proper : moves.IsFor fleet latest nodes (.of fleet tariff) arcs) (inRange : travelled + travelAhead rest ≤ range) :
    moves.isHopeful node range state = true := by
  have row : InARow 0 (PriceList.of fleet tariff).quotas := quotas_inARow
  have covered := Nat.le_trans (fares_le rest) (h.seats.price_le row h.fits)
  have refunded : total (PriceList.of fleet tariff).fare rest ≤ (PriceList.of fleet tariff).refund :=
    Nat.le_trans (fares_le_of_fits h.fits) (Nat.le_add_right _ _)
  generalize PriceList.of fleet tariff = prices at *
  have timely := Int.mul_le_mul_of_nonneg_right h.in_time (Int.natCast_nonneg prices.perTick)
  rw [← Int.natCast_mul] at timely
  obtain ⟨counted, waits, own, closed⟩ := proper.completions
  obtain ⟨bound, has, bounds⟩ := Lookahead.has_completion (time := state.time) ⟨row, counted, own, rfl⟩ closed
    h.keeps h.walks h.fits (by simp only [pricedArrival, PriceList.budget]; omega)
  have cost := bounds.cost state.time
  have wait := bounds.wait state.time
  have := bounds.travel
  have := h.travel
  simp only [pricedArrival, Nat.shiftRight_zero] at cost wait covered
  simp only [Moves.isHopeful, Bool.and_eq_true, decide_eq_true_eq]
  simp only [proper.deadline_eq, proper.perTick_eq, proper.seatPrices_eq, worth_eq]
  refine ⟨by omega, hasWithin_mono has ⟨?_, ?_, ?_, fun bit has => h.seats bit (bounds.needed bit has)⟩⟩ <;>
    dsimp only <;> omega

/-- What can follow a state can follow a label that covers it. -/
theorem of_cover (h : CanFollow fleet latest nodes quotas arcs node travelled state rest)
    (covered : table.cover node state = true) :
    ∃ label ∈ table.labels.getD node #[], CanFollow fleet latest nodes quotas arcs node travelled label rest := by
  simp only [LabelTable.cover, Option.any_eq_true, covers, Bool.and_eq_true, decide_eq_true_eq, isSubset_iff] at covered
  obtain ⟨place, _, label, there, ⟨time, travel⟩, seats⟩ := covered
  exact ⟨label, Array.mem_of_getElem? there, h.keeps, h.walks, h.fits,
    Int.le_trans (Int.ofNat_le.2 (arrival_mono time)) h.in_time, Nat.le_trans travel h.travel,
    fun bit needed => seats bit (h.seats bit needed)⟩

/-- The state allows the route's next arc, and the rest of the route can follow the state after it. -/
theorem along (h : CanFollow fleet latest nodes prices.quotas arcs node travelled state (arc :: rest))
    (row : InARow 0 prices.quotas) (proper : moves.IsFor fleet latest nodes prices arcs) :
    ∃ next travelled, moves.along (plainEdge nodes prices arc) state = some next ∧
      travelled + travelAhead rest ≤ rangeOf fleet arc.team ∧
      CanFollow fleet latest nodes prices.quotas arcs (nodes.head arc) travelled next rest := by
  obtain ⟨_, isTeam, _, inRange, walks⟩ := h.walks
  have keeps := (List.cons_subset.1 h.keeps).2
  have travel : (if arc.boards then 0 else state.travel) ≤ if arc.boards then 0 else travelled := by
    split <;> simp [h.travel]
  have allowed : (if arc.boards then 0 else state.travel) + arc.travel ≤ rangeOf fleet arc.team := by omega
  obtain ⟨free, seated, seats⟩ : ∃ free,
      (if arc.boards then afterBoarding state.free (moves.taken.getD arc.team []) else some state.free) = some free ∧
      Suffices prices.quotas rest free := by
    split
    next boards => exact proper.taken_eq ▸ h.seats.afterBoarding row h.fits boards isTeam
    next => exact ⟨_, rfl, fun bit needed => h.seats bit needed.cons⟩
  obtain rfl := proper.fleet_eq
  refine ⟨_, _, (if_pos allowed).trans (congrArg _ seated), ?_, keeps, walks, h.fits.tail, h.in_time, ?_,
    proper.trim keeps walks h.fits.tail seats⟩
  · split <;> omega
  · show (if arc.alights then 0 else (if arc.boards then 0 else state.travel) + arc.travel) ≤ _
    split <;> omega

/-- If every move from every label is accounted for, then no state that a route can follow is. -/
theorem not_accounted
    (h : CanFollow fleet latest nodes (PriceList.of fleet tariff).quotas arcs node travelled state rest)
    (proper : moves.IsFor fleet latest nodes (.of fleet tariff) arcs) (inRange : travelled + travelAhead rest ≤ range)
    (noArrival : table.labels.getD (nodes.ground fleet.target) #[] = #[])
    (closed : ∀ arc ∈ arcs, accountsForEdge moves table (plainEdge nodes (.of fleet tariff) arc) = true) :
    ¬ accountsFor moves table node range state = true := by
  induction rest generalizing node travelled state range <;> intro accounted <;>
    obtain ⟨label, mem, follows⟩ := h.of_cover (table := table)
      (by simpa [accountsFor, h.hopeful proper inRange] using accounted)
  case nil =>
    rw [show node = _ from h.walks, noArrival] at mem
    simp at mem
  case cons arc rest ih =>
    obtain ⟨next, _, moved, inRange, follows⟩ := follows.along quotas_inARow proper
    rw [h.walks.1] at mem
    have accounted := Array.all_eq_true_iff_forall_mem.1 (closed arc (h.keeps (.head _))) label mem
    rw [moved, proper.fleet_eq] at accounted
    exact ih follows inRange accounted

end CanFollow

theorem checkLabels_sound {case : Case} {route : List Arc} {listed : List LabelsAt} {counted : List (Option Nat)}
    {waits withReach : Bool} (ok : checkLabels fleet latest case tariff listed counted waits withReach = .ok ()) :
    ¬ case.Has fleet latest route := by
  intro h
  simp only [checkLabels, require_bind_ok] at ok
  obtain ⟨moves, made, ok⟩ := bind_ok.1 ok.2.2
  have proper := Moves.of_isFor made
  simp only [checkTable, require_bind_ok, require_ok, Array.isEmpty_iff, List.all_eq_true, List.forall_mem_map] at ok
  obtain ⟨noArrival, start, closed⟩ := ok
  have keeps : route ⊆ case.arcs := fun arc mem => h.keeps arc mem
  have walks := legs_walks (nodes := case.nodes) h.is_route.legs rfl
  have fits := route_fits (tariff := tariff) h.is_route
  refine CanFollow.not_accounted ⟨keeps, walks, fits, h.is_route.in_time, Nat.le_refl 0, ?_⟩ proper
    (by simp [legs_travelAhead h.is_route.legs]) noArrival closed start
  exact proper.trim keeps walks fits (suffices_all quotas_inARow)

end DDT.Rules
