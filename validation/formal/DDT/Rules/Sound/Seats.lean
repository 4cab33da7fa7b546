import DDT.Rules.Sound.Bits
import DDT.Rules.Sound.Prices

/-!
# The seats that the rest of a route needs

If it boards `c` more times within a quota, it needs that quota's highest `c` seats.
-/
namespace DDT.Rules
variable {fleet : Fleet} {quotas : List Quota} {quota : Quota} {arc : Arc} {rest : List Arc} {first bit free : Nat}

/-- The place after its highest seat. -/
abbrev Quota.top (quota : Quota) : Nat := quota.first + quota.size

theorem testBit_seats : quota.seats.testBit bit = true ↔ quota.first ≤ bit ∧ bit < quota.top := by
  simp only [Quota.seats, Quota.top, Nat.testBit_shiftLeft, Nat.testBit_two_pow_sub_one, Bool.and_eq_true,
    decide_eq_true_eq]
  omega

/-! ## The plan of the seats -/

/-- The seats of the quotas follow one another from that bit on. -/
def InARow (first : Nat) : List Quota → Prop
  | [] => True
  | quota :: later => quota.first = first ∧ InARow (first + quota.size) later

theorem quotasFrom_inARow {perUnit : Nat} (prices : List (Option Nat × Nat)) (first : Nat) :
    InARow first (quotasFrom fleet perUnit first prices) := by
  induction prices generalizing first with
  | nil => trivial
  | cons _ _ ih => exact ⟨rfl, ih _⟩

theorem InARow.bounds (h : InARow first quotas) (mem : quota ∈ quotas) :
    first ≤ quota.first ∧ quota.top ≤ first + total (·.size) quotas := by
  induction quotas generalizing first with
  | nil => cases mem
  | cons head later ih =>
    rw [total_cons]
    rcases List.mem_cons.1 mem with rfl | mem
    · have := h.1; simp only [Quota.top]; omega
    · have := ih h.2 mem; omega

/-- No two quotas share a seat. -/
theorem InARow.eq_of_seat (h : InARow first quotas) {other : Quota} (mem : quota ∈ quotas) (otherMem : other ∈ quotas)
    (has : quota.first ≤ bit ∧ bit < quota.top) (otherHas : other.first ≤ bit ∧ bit < other.top) : other = quota := by
  induction quotas generalizing first with
  | nil => cases mem
  | cons head later ih =>
    have begins := h.1
    simp only [Quota.top] at has otherHas
    rcases List.mem_cons.1 mem with rfl | isLater <;> rcases List.mem_cons.1 otherMem with rfl | otherIsLater
    · rfl
    · have := h.2.bounds otherIsLater; omega
    · have := h.2.bounds isLater; omega
    · exact ih h.2 isLater otherIsLater

theorem mem_seatsByTeam {team seats : Nat} (isTeam : team < fleet.teams.size) :
    seats ∈ (seatsByTeam fleet quotas).getD team [] ↔
      ∃ quota ∈ quotas, quota.isFor team = true ∧ quota.seats = seats := by
  simp [seatsByTeam, isTeam, and_assoc]

/-! ## Needs -/

/-- The arcs need this seat. -/
def Needs (quotas : List Quota) (arcs : List Arc) (bit : Nat) : Prop :=
  ∃ quota ∈ quotas, quota.top ≤ bit + quota.used arcs ∧ bit < quota.top

/-- The set has each seat that the arcs need. -/
def Suffices (quotas : List Quota) (arcs : List Arc) (free : Nat) : Prop :=
  ∀ bit, Needs quotas arcs bit → free.testBit bit = true

theorem used_cons :
    quota.used (arc :: rest) = quota.used rest + if arc.boards && quota.isFor arc.team then 1 else 0 := by
  simp only [Quota.used, boardings, List.countP_cons]

theorem Fits.tail (h : Fits quotas (arc :: rest)) : Fits quotas rest := fun quota mem =>
  Nat.le_trans (used_cons ▸ Nat.le_add_right _ _) (h quota mem)

theorem Needs.cons (h : Needs quotas rest bit) : Needs quotas (arc :: rest) bit :=
  let ⟨quota, mem, low, high⟩ := h
  ⟨quota, mem, by rw [used_cons]; omega, high⟩

/--
In a quota that it counts for, a boarding has a seat of its own. That seat and those above it are needed, and the rest
of the route needs only those above it.
-/
theorem own_seat (row : InARow first quotas) (fits : Fits quotas (arc :: rest)) (mem : quota ∈ quotas)
    (boards : arc.boards = true) (counts : quota.isFor arc.team = true) :
    ∃ own, quota.seats.testBit own = true ∧ ∀ bit, quota.seats.testBit bit = true →
      (own ≤ bit → Needs quotas (arc :: rest) bit) ∧ (Needs quotas rest bit → own < bit) := by
  have used : quota.used (arc :: rest) = quota.used rest + 1 := by simp [used_cons, boards, counts]
  have := fits quota mem
  have top : quota.top = quota.first + quota.size := rfl
  refine ⟨quota.top - quota.used (arc :: rest), testBit_seats.2 (by omega), fun bit has => ?_⟩
  rw [testBit_seats] at has
  refine ⟨fun _ => ⟨quota, mem, by omega, has.2⟩, fun ⟨other, otherMem, low, high⟩ => ?_⟩
  have := fits.tail other otherMem
  obtain rfl := row.eq_of_seat mem otherMem has ⟨by simp only [Quota.top] at low; omega, high⟩
  omega

/-- With enough seats, a boarding succeeds and leaves enough: the lowest free seat is no higher than its own. -/
theorem Suffices.afterBoarding (h : Suffices quotas (arc :: rest) free) (row : InARow first quotas)
    (fits : Fits quotas (arc :: rest)) (boards : arc.boards = true) (isTeam : arc.team < fleet.teams.size) :
    ∃ left, afterBoarding free ((seatsByTeam fleet quotas).getD arc.team []) = some left ∧
      Suffices quotas rest left := by
  have each (seats : Nat) (taken : seats ∈ (seatsByTeam fleet quotas).getD arc.team []) :
      free &&& seats ≠ 0 ∧ ∀ bit, Needs quotas rest bit → (lowestBit (free &&& seats)).testBit bit = false := by
    obtain ⟨quota, mem, counts, rfl⟩ := (mem_seatsByTeam isTeam).1 taken
    obtain ⟨own, isSeat, above⟩ := own_seat row fits mem boards counts
    have vacant : (free &&& quota.seats).testBit own = true := by
      simp [isSeat, h own ((above own isSeat).1 (Nat.le_refl _))]
    refine ⟨ne_zero_of_testBit vacant, fun bit needed => Bool.eq_false_iff.2 fun lowest => ?_⟩
    obtain ⟨isVacant, least⟩ := of_testBit_lowestBit lowest
    rw [Nat.testBit_and, Bool.and_eq_true] at isVacant
    exact Nat.not_lt.2 (least own vacant) ((above bit isVacant.2).2 needed)
  obtain ⟨left, same, keeps⟩ := afterBoarding_some fun seats mem => (each seats mem).1
  exact ⟨left, same, fun bit needed => keeps bit (h bit needed.cons) fun seats mem => (each seats mem).2 bit needed⟩

/-- Counting backward asks only for needed seats: the highest vacant seat is no lower than the boarding's own. -/
theorem beforeBoarding_needs {counted : List Quota} {needed : Nat} (row : InARow first quotas) (some : counted ⊆ quotas)
    (fits : Fits quotas (arc :: rest)) (boards : arc.boards = true) (isTeam : arc.team < fleet.teams.size)
    (h : ∀ bit, needed.testBit bit = true → Needs quotas rest bit) :
    ∃ more, beforeBoarding needed ((seatsByTeam fleet counted).getD arc.team []) = .some more ∧
      ∀ bit, more.testBit bit = true → Needs quotas (arc :: rest) bit := by
  have each (seats : Nat) (taken : seats ∈ (seatsByTeam fleet counted).getD arc.team []) :
      seats ^^^ (seats &&& needed) ≠ 0 ∧ Needs quotas (arc :: rest) (seats ^^^ (seats &&& needed)).log2 := by
    obtain ⟨quota, mem, counts, rfl⟩ := (mem_seatsByTeam isTeam).1 taken
    obtain ⟨own, isSeat, above⟩ := own_seat row fits (some mem) boards counts
    have notYet : needed.testBit own = false :=
      Bool.eq_false_iff.2 fun has => Nat.lt_irrefl _ ((above own isSeat).2 (h own has))
    have vacant : (quota.seats ^^^ (quota.seats &&& needed)).testBit own = true := by simp [isSeat, notYet]
    have highest := Nat.testBit_log2 (ne_zero_of_testBit vacant)
    refine ⟨ne_zero_of_testBit vacant, (above _ ?_).1 (le_log2_of_testBit vacant)⟩
    rw [Nat.testBit_xor, Nat.testBit_and] at highest
    exact Bool.of_not_eq_false fun lacks => by simp [lacks] at highest
  obtain ⟨more, same, only⟩ := beforeBoarding_some fun seats mem => (each seats mem).1
  refine ⟨more, same, fun bit has => ?_⟩
  rcases only bit has with old | ⟨seats, mem, rfl⟩
  · exact (h bit old).cons
  · exact (each seats mem).2

theorem suffices_all (row : InARow 0 quotas) : Suffices quotas rest (2 ^ total (·.size) quotas - 1) := by
  rintro bit ⟨quota, mem, _, high⟩
  have := row.bounds mem
  rw [Nat.testBit_two_pow_sub_one, decide_eq_true_eq]
  omega

/-- The seats that are needed are worth the price of the boardings. -/
theorem Suffices.price_le (h : Suffices quotas rest free) (row : InARow first quotas) (fits : Fits quotas rest) :
    total (fun quota => quota.price * quota.used rest) quotas ≤ priceOfSeats (seatPrices quotas) (free >>> first) := by
  induction quotas generalizing first with
  | nil => simp
  | cons quota later ih =>
    obtain ⟨rfl, row⟩ := row
    have others := ih (fun bit ⟨quota, mem, needed⟩ => h bit ⟨quota, .tail _ mem, needed⟩) row
      fun quota mem => fits quota (.tail _ mem)
    rw [total_cons, seatPrices, List.flatMap_cons]
    exact Nat.le_trans (Nat.add_le_add_left others _) <|
      le_priceOfSeats_replicate _ _ _ (fits quota (.head _)) fun bit low high => h bit ⟨quota, .head _, low, high⟩

/-- One more arc needs only the seats that the rest needs, and some that its own boarding counts for. -/
theorem Needs.of_cons (h : Needs quotas (arc :: rest) bit) (fits : Fits quotas (arc :: rest)) :
    Needs quotas rest bit ∨
      arc.boards = true ∧ ∃ quota ∈ quotas, quota.isFor arc.team = true ∧ quota.seats.testBit bit = true := by
  obtain ⟨quota, mem, low, high⟩ := h
  by_cases counts : (arc.boards && quota.isFor arc.team) = true
  · have := fits quota mem
    rw [Bool.and_eq_true] at counts
    exact .inr ⟨counts.1, quota, mem, counts.2, testBit_seats.2 ⟨by simp only [Quota.top] at low; omega, high⟩⟩
  · exact .inl ⟨quota, mem, by rwa [used_cons, if_neg counts] at low, high⟩

theorem not_needs_nil : ¬ Needs quotas [] bit := fun ⟨_, _, low, high⟩ => Nat.not_lt.2 low high

end DDT.Rules
