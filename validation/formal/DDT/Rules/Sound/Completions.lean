import DDT.Rules.Sound.Seats
import DDT.Rules.Sound.Walks

/-!
# The tables of a step `labels` provide for every route

By induction from the target backward, each rest of a route has a completion that is no worse, and all the seats that it
needs are in reach.
-/
namespace DDT.Rules
variable {fleet : Fleet} {latest : Int} {nodes : Numbering} {prices : PriceList} {arc : Arc} {rest arcs : List Arc}
  {node travelled : Nat}

/-- It is no worse in any respect. -/
structure Completion.Beats (one other : Completion) : Prop where
  cost : one.cost ≤ other.cost
  wait : one.wait ≤ other.wait
  travel : one.travel ≤ other.travel
  needed : ∀ bit, one.needed.testBit bit = true → other.needed.testBit bit = true

theorem hasWithin_cons {bound one : Completion} {dearer : List Completion} :
    hasWithin bound (one :: dearer) = true ↔
      one.Beats bound ∨ one.cost ≤ bound.cost ∧ hasWithin bound dearer = true := by
  simp only [hasWithin, Completion.asksNoMore, Bool.and_eq_true, Bool.or_eq_true, decide_eq_true_eq, isSubset_iff,
    and_or_left]
  exact or_congr_left ⟨fun ⟨a, ⟨b, c⟩, d⟩ => ⟨a, b, c, d⟩, fun ⟨a, b, c, d⟩ => ⟨a, ⟨b, c⟩, d⟩⟩

theorem exists_of_hasWithin {bound : Completion} {list : List Completion} (h : hasWithin bound list = true) :
    ∃ one ∈ list, one.Beats bound := by
  induction list with
  | nil => cases h
  | cons one dearer ih =>
    rcases hasWithin_cons.1 h with beats | ⟨_, later⟩
    · exact ⟨one, .head _, beats⟩
    · exact (ih later).imp fun _ h => ⟨.tail _ h.1, h.2⟩

/-- A looser bound finds a completion too, whatever the order of the list. -/
theorem hasWithin_mono {bound looser : Completion} {list : List Completion} (h : hasWithin bound list = true)
    (le : bound.Beats looser) : hasWithin looser list = true := by
  induction list with
  | nil => cases h
  | cons one dearer ih =>
    rw [hasWithin_cons] at h ⊢
    rcases h with beats | ⟨cheap, later⟩
    · exact .inl ⟨Nat.le_trans beats.cost le.cost, Nat.le_trans beats.wait le.wait, Nat.le_trans beats.travel le.travel,
        fun bit has => le.needed bit (beats.needed bit has)⟩
    · exact .inr ⟨Nat.le_trans cheap le.cost, ih later⟩

/-- The arrival of the arcs from that time, and their fares. -/
def pricedArrival (prices : PriceList) (time : Nat) (arcs : List Arc) : Nat :=
  arrival time arcs * prices.perTick + total prices.fare arcs

theorem pricedArrival_cons {time : Nat} : pricedArrival prices time (arc :: rest) =
    pricedArrival prices (max time arc.ready + arc.time) rest + prices.fare arc := by
  simp only [pricedArrival, arrival_cons, total_cons]
  omega

/-- The completion asks no more than these arcs do. -/
structure Completion.Bounds (completion : Completion) (prices : PriceList) (arcs : List Arc) : Prop where
  cost : ∀ time, time * prices.perTick + completion.cost ≤ pricedArrival prices time arcs
  wait : ∀ time, completion.wait ≤ pricedArrival prices time arcs
  travel : completion.travel ≤ travelAhead arcs
  needed : ∀ bit, completion.needed.testBit bit = true → Needs prices.quotas arcs bit

theorem Completion.Beats.bounds {one other : Completion} (le : one.Beats other) (h : other.Bounds prices arcs) :
    one.Bounds prices arcs :=
  ⟨fun time => Nat.le_trans (Nat.add_le_add_left le.cost _) (h.cost time),
    fun time => Nat.le_trans le.wait (h.wait time),
    Nat.le_trans le.travel h.travel, fun bit has => h.needed bit (le.needed bit has)⟩

/-- The seats of a lookahead are in a row, and it counts some of its own quotas. -/
structure Lookahead.IsProper (ahead : Lookahead) : Prop where
  row : InARow 0 ahead.prices.quotas
  counted : ∃ some, some ⊆ ahead.prices.quotas ∧ ahead.counted = seatsByTeam ahead.fleet some

/-- A completion that bounds the rest of a route can be extended by the arc before it, and then bounds both. -/
theorem Lookahead.extend_bounds {ahead : Lookahead} (proper : ahead.IsProper) {completion : Completion} {time : Nat}
    (h : completion.Bounds ahead.prices rest) (walks : Walks ahead.fleet nodes node travelled (arc :: rest))
    (fits : Fits ahead.prices.quotas (arc :: rest))
    (within : pricedArrival ahead.prices time (arc :: rest) < ahead.limit) :
    ∃ longer, ahead.extend (plainEdge nodes ahead.prices arc) completion = some longer ∧
      longer.Bounds ahead.prices (arc :: rest) := by
  obtain ⟨_, isTeam, approached, inRange, _⟩ := walks
  let cost := completion.cost + (arc.time * ahead.prices.perTick + ahead.prices.fare arc)
  let wait :=
    if ahead.waits then max (completion.wait + ahead.prices.fare arc) (arc.ready * ahead.prices.perTick + cost) else 0
  have bounded (time : Nat) : time * ahead.prices.perTick + cost ≤ pricedArrival ahead.prices time (arc :: rest) ∧
      wait ≤ pricedArrival ahead.prices time (arc :: rest) := by
    have costs := h.cost (max time arc.ready + arc.time)
    have := h.wait (max time arc.ready + arc.time)
    rw [Nat.add_mul, ← Nat.mul_max_mul_right] at costs
    simp only [pricedArrival_cons, wait, cost]
    split <;> omega
  have travel := h.travel
  have possible : max cost wait < ahead.limit ∧
      travelBefore ahead.fleet arc + (arc.travel + completion.travel) ≤ rangeOf ahead.fleet arc.team := by
    have := bounded time
    omega
  rw [show ahead.extend (plainEdge nodes ahead.prices arc) completion = _ from if_pos possible]
  dsimp only [plainEdge]
  by_cases boards : arc.boards = true
  · obtain ⟨some, own, counted⟩ := proper.counted
    obtain ⟨more, same, needs⟩ := beforeBoarding_needs proper.row own fits boards isTeam h.needed
    exact ⟨⟨cost, wait, 0, more⟩, by simp only [boards, if_true, counted, same]; rfl,
      fun time => (bounded time).1, fun time => (bounded time).2, Nat.zero_le _, needs⟩
  · exact ⟨_, if_neg boards, fun time => (bounded time).1, fun time => (bounded time).2,
      by simpa [travelAhead, boards] using travel, fun bit has => (h.needed bit has).cons⟩

/-- A closed table has a completion that bounds the rest of any route within the limit. -/
theorem Lookahead.has_completion {ahead : Lookahead} (proper : ahead.IsProper)
    {table : Array (List Completion)} {time : Nat}
    (closed : ahead.isClosed (arcs.map (plainEdge nodes ahead.prices)) (nodes.ground ahead.fleet.target) table = true)
    (keeps : rest ⊆ arcs) (walks : Walks ahead.fleet nodes node travelled rest) (fits : Fits ahead.prices.quotas rest)
    (within : pricedArrival ahead.prices time rest < ahead.limit) :
    ∃ bound, hasWithin bound (table.getD node []) = true ∧ bound.Bounds ahead.prices rest := by
  simp only [isClosed, Bool.and_eq_true, List.all_eq_true] at closed
  induction rest generalizing node travelled time with
  | nil => exact ⟨_, (show node = _ from walks) ▸ closed.1, by simp [pricedArrival], by simp, by simp, by simp⟩
  | cons arc rest ih =>
    rw [List.cons_subset] at keeps
    obtain ⟨bound, has, bounds⟩ := ih (time := max time arc.ready + arc.time) keeps.2 walks.2.2.2.2 fits.tail
      (by rw [pricedArrival_cons] at within; omega)
    obtain ⟨completion, mem, beats⟩ := exists_of_hasWithin has
    obtain ⟨longer, extended, bounds⟩ := extend_bounds proper (beats.bounds bounds) walks fits within
    have found := closed.2 _ (List.mem_map_of_mem keeps.1) completion mem
    rw [extended] at found
    exact ⟨longer, walks.1 ▸ found, bounds⟩

/-- The seats that the rest of a route needs are in reach. -/
theorem reach_suffices {quotas : List Quota} {reach : Array Nat}
    (valid : isReach (seatsByTeam fleet quotas) (arcs.map (plainEdge nodes prices)) reach = true) (keeps : rest ⊆ arcs)
    (walks : Walks fleet nodes node travelled rest) (fits : Fits quotas rest) :
    Suffices quotas rest (reach.getD node 0) := by
  induction rest generalizing node travelled with
  | nil => exact fun _ needed => absurd needed not_needs_nil
  | cons arc rest ih =>
    rw [List.cons_subset] at keeps
    obtain ⟨rfl, isTeam, _, _, walks⟩ := walks
    obtain ⟨onward, own⟩ := Bool.and_eq_true_iff.1 (List.all_eq_true.1 valid _ (List.mem_map_of_mem keeps.1))
    intro bit needed
    rcases needed.of_cons fits with later | ⟨boards, quota, mem, counts, isSeat⟩
    · exact isSubset_iff.1 onward bit (ih keeps.2 walks fits.tail bit later)
    · simp only [plainEdge, boards, Bool.not_true, Bool.false_or, List.all_eq_true] at own
      exact isSubset_iff.1 (own _ ((mem_seatsByTeam isTeam).2 ⟨quota, mem, counts, rfl⟩)) bit isSeat

end DDT.Rules
