import DDT.Rules.Seats

/-!
# Sets of seats as numbers
-/
namespace DDT.Rules

theorem isSubset_iff {some all : Nat} :
    isSubset some all = true ↔ ∀ bit, some.testBit bit = true → all.testBit bit = true := by
  rw [isSubset, beq_iff_eq]
  constructor
  · intro same bit has
    rw [← same, Nat.testBit_and, Bool.and_eq_true] at has
    exact has.2
  · exact fun h => Nat.eq_of_testBit_eq fun bit => by simpa using h bit

theorem ne_zero_of_testBit {bits bit : Nat} (h : bits.testBit bit = true) : bits ≠ 0 := by
  rintro rfl
  simp at h

/-- Taking away 1 changes no bit above one that is set. -/
theorem testBit_pred {bits low high : Nat} (set : bits.testBit low = true) (above : low < high) :
    (bits - 1).testBit high = bits.testBit high := by
  induction high generalizing bits low with
  | zero => omega
  | succ high ih =>
    rw [Nat.testBit_succ, Nat.testBit_succ]
    by_cases odd : bits % 2 = 1
    · rw [show (bits - 1) / 2 = bits / 2 by omega]
    · cases low with
      | zero => simp [odd] at set
      | succ low =>
        rw [show (bits - 1) / 2 = bits / 2 - 1 by omega]
        exact ih (Nat.testBit_succ .. ▸ set) (by omega)

/-- The lowest bit is set, and no bit below it is. -/
theorem of_testBit_lowestBit {bits bit : Nat} (h : (lowestBit bits).testBit bit = true) :
    bits.testBit bit = true ∧ ∀ other, bits.testBit other = true → bit ≤ other := by
  rw [lowestBit, Nat.testBit_xor, Nat.testBit_and] at h
  refine ⟨by cases set : bits.testBit bit <;> simp [set] at h ⊢, fun other set => Nat.le_of_not_lt fun above => ?_⟩
  simp [testBit_pred set above] at h

/-- No bit that is set is above the logarithm. -/
theorem le_log2_of_testBit {bits bit : Nat} (h : bits.testBit bit = true) : bit ≤ bits.log2 :=
  (Nat.le_log2 (ne_zero_of_testBit h)).2 (Nat.ge_two_pow_of_testBit h)

/-- If each quota has a free seat, a boarding succeeds, and takes only the lowest of each. -/
theorem afterBoarding_some {free : Nat} {quotas : List Nat} (vacant : ∀ seats ∈ quotas, free &&& seats ≠ 0) :
    ∃ left, afterBoarding free quotas = some left ∧ ∀ bit, free.testBit bit = true →
      (∀ seats ∈ quotas, (lowestBit (free &&& seats)).testBit bit = false) → left.testBit bit = true := by
  induction quotas with
  | nil => exact ⟨free, rfl, fun _ h _ => h⟩
  | cons seats others ih =>
    rw [List.forall_mem_cons] at vacant
    obtain ⟨left, same, keeps⟩ := ih vacant.2
    refine ⟨left ^^^ lowestBit (free &&& seats), by simp [afterBoarding, vacant.1, same], fun bit isFree spared => ?_⟩
    rw [List.forall_mem_cons] at spared
    simp [keeps bit isFree spared.2, spared.1]

/-- If each quota has a seat that is not yet needed, one more boarding needs only the highest such seat of each. -/
theorem beforeBoarding_some {needed : Nat} {quotas : List Nat}
    (vacant : ∀ seats ∈ quotas, seats ^^^ (seats &&& needed) ≠ 0) :
    ∃ more, beforeBoarding needed quotas = some more ∧ ∀ bit, more.testBit bit = true →
      needed.testBit bit = true ∨ ∃ seats ∈ quotas, (seats ^^^ (seats &&& needed)).log2 = bit := by
  induction quotas with
  | nil => exact ⟨needed, rfl, fun _ => .inl⟩
  | cons seats others ih =>
    rw [List.forall_mem_cons] at vacant
    obtain ⟨more, same, only⟩ := ih vacant.2
    refine ⟨_, by simp only [beforeBoarding, if_neg vacant.1, same]; rfl, fun bit has => ?_⟩
    simp only [Nat.testBit_or, Nat.one_shiftLeft, Nat.testBit_two_pow, Bool.or_eq_true, decide_eq_true_eq] at has
    rcases has with old | new
    · exact (only bit old).imp id fun ⟨seats, mem, h⟩ => ⟨seats, .tail _ mem, h⟩
    · exact .inr ⟨seats, .head _, new⟩

/-! ## The price of a set -/

@[simp] theorem priceOfSeats_zero {prices : List Nat} : priceOfSeats prices 0 = 0 := by
  cases prices <;> simp [priceOfSeats]

theorem priceOfSeats_cons {price free : Nat} {higher : List Nat} :
    priceOfSeats (price :: higher) free = free % 2 * price + priceOfSeats higher (free / 2) := by
  rw [priceOfSeats]
  split <;> simp [*]

/-- The lowest seats and the others can be priced apart. -/
theorem priceOfSeats_split (count : Nat) (prices : List Nat) (free : Nat) : priceOfSeats prices free =
    priceOfSeats prices (free % 2 ^ count) + priceOfSeats (prices.drop count) (free / 2 ^ count) := by
  induction count generalizing prices free with
  | zero => simp [Nat.mod_one]
  | succ count ih =>
    cases prices with
    | nil => simp [priceOfSeats]
    | cons price higher =>
      rw [priceOfSeats_cons, priceOfSeats_cons, ih higher, Nat.pow_succ', Nat.mod_mul_right_mod,
        Nat.mod_mul_right_div_self,
        Nat.div_div_eq_div_mul, List.drop_succ_cons, Nat.add_assoc]

theorem worth_eq (prices : List Nat) (free : Nat) : worth prices free = priceOfSeats prices free := by
  fun_induction worth prices free with
  | case1 => rfl
  | case2 prices free _ ih => rw [ih, wordLimit, ← priceOfSeats_split]

/-- If the highest seats of a quota are free, the set is worth their price and that of the later quotas. -/
theorem le_priceOfSeats_replicate {price free : Nat} {higher : List Nat} (size first used : Nat) (fits : used ≤ size)
    (isFree : ∀ bit, first + size ≤ bit + used → bit < first + size → free.testBit bit = true) :
    price * used + priceOfSeats higher (free >>> (first + size)) ≤
      priceOfSeats (.replicate size price ++ higher) (free >>> first) := by
  induction size generalizing first used with
  | zero => simp [Nat.le_zero.1 fits]
  | succ size ih =>
    rw [List.replicate_succ, List.cons_append, priceOfSeats_cons, ← Nat.shiftRight_succ,
      show first + (size + 1) = first + 1 + size by omega]
    by_cases all : used = size + 1
    · have lowest : free >>> first % 2 = 1 := by
        simpa [Nat.testBit, Nat.one_and_eq_mod_two] using isFree first (by omega) (by omega)
      have := ih (first + 1) size (Nat.le_refl _) fun bit _ _ => isFree bit (by omega) (by omega)
      rw [lowest, all, Nat.mul_succ]
      omega
    · have := ih (first + 1) used (by omega) fun bit _ _ => isFree bit (by omega) (by omega)
      omega

end DDT.Rules
