import DDT.Rules.Prices
import DDT.Rules.Sound.Legs

/-!
# A route pays no more than the refund

So its priced length is within the budget.
-/
namespace DDT.Rules
variable {fleet : Fleet} {latest : Int} {tariff : Tariff} {route : List Arc}

/-- An entry of a tally is at most the sum for its key. It is 0 if the key is too large. -/
theorem tally_le {α : Type} (count : Nat) (key value : α → Nat) (items : List α) (index : Nat) :
    (tally count key value items).getD index 0 ≤
      total (fun item => if key item = index then value item else 0) items := by
  have general (sums : Array Nat) :
      (items.foldl (fun sums item => sums.modify (key item) (· + value item)) sums).getD index 0 ≤
        sums.getD index 0 + total (fun item => if key item = index then value item else 0) items := by
    induction items generalizing sums with
    | nil => simp
    | cons item rest ih =>
      refine Nat.le_trans (ih _) ?_
      simp only [total_cons, Array.getD_eq_getD_getElem?, Array.getElem?_modify]
      cases sums[index]? <;> split <;> simp <;> omega
  have zero : (Array.replicate count 0).getD index 0 = 0 := by simp [Array.getD]
  simpa only [tally, zero, Nat.zero_add] using general (Array.replicate count 0)

/-! ## Boardings -/

/-- How many of the quota's seats the arcs take. -/
def Quota.used (quota : Quota) (arcs : List Arc) : Nat := boardings quota.isFor arcs

/-- The arcs keep to each of the quotas. -/
def Fits (quotas : List Quota) (arcs : List Arc) : Prop := ∀ quota ∈ quotas, quota.used arcs ≤ quota.size

theorem size_of_mem_quotasFrom {perUnit first : Nat} {prices : List (Option Nat × Nat)} {quota : Quota}
    (mem : quota ∈ quotasFrom fleet perUnit first prices) : quota.size = quotaSize fleet quota.team := by
  induction prices generalizing first <;> grind [quotasFrom]

theorem route_fits (h : fleet.IsRoute route latest) : Fits (PriceList.of fleet tariff).quotas route := by
  intro quota mem
  rw [size_of_mem_quotasFrom mem]
  unfold Quota.used Quota.isFor
  cases quota.team with
  | none => simpa [boardings, quotaSize] using h.most_legs
  | some team => simpa [quotaSize, BEq.comm (a := team)] using route_boardings_le h team

/-- A boarding pays the price of each quota that it counts for. -/
theorem fare_le (arc : Arc) : (PriceList.of fleet tariff).fare arc ≤
    total (fun quota => if arc.boards && quota.isFor arc.team then quota.price else 0)
      (PriceList.of fleet tariff).quotas := by
  unfold PriceList.fare
  split
  · refine Nat.le_trans (Nat.add_le_add (tally_le ..) (tally_le ..)) ?_
    rw [← total_add]
    refine total_le_total fun quota _ => ?_
    cases team : quota.team <;> simp [Quota.isFor, *]
  · exact Nat.zero_le _

/-- So the fares are at most the price of the seats that are taken. -/
theorem fares_le (arcs : List Arc) : total (PriceList.of fleet tariff).fare arcs ≤
    total (fun quota => quota.price * quota.used arcs) (PriceList.of fleet tariff).quotas := by
  refine Nat.le_trans (total_le_total fun arc _ => fare_le arc) ?_
  rw [total_swap]
  exact total_le_total fun quota _ => Nat.le_of_eq total_indicator

theorem fares_le_of_fits {arcs : List Arc} (fits : Fits (PriceList.of fleet tariff).quotas arcs) :
    total (PriceList.of fleet tariff).fare arcs ≤
      total (fun quota => quota.price * quota.size) (PriceList.of fleet tariff).quotas :=
  Nat.le_trans (fares_le arcs) (total_le_total fun quota mem => Nat.mul_le_mul_left _ (fits quota mem))

/-! ## Ranges -/

theorem lasts_travel {team : Nat} {leg : List Arc} (h : (fleet.team team).Lasts leg) :
    total (·.travel) leg ≤ rangeOf fleet team := by
  unfold Team.Lasts at h
  unfold rangeOf
  split at h <;> simp_all [travelOf_eq]

/-- A team travels at most its range for each boarding. -/
theorem legs_travel {u v : Nat} (h : fleet.Legs u v route) (team : Nat) :
    total (fun arc => if team = arc.team then arc.travel else 0) route ≤
      boardings (· == team) route * rangeOf fleet team := by
  induction h with
  | nil => simp
  | @cons own _ _ _ leg _ _ _ isLeg lasts _ ih =>
    rw [total_append, boardings_append, Nat.add_mul, leg_boardings isLeg]
    refine Nat.add_le_add ?_ ih
    by_cases same : own = team
    · subst same
      simpa using Nat.le_trans (total_le_total fun arc _ => by split <;> omega) (lasts_travel lasts)
    · refine Nat.le_trans (total_le_total (g := fun _ => 0) fun arc mem => ?_) (by simp)
      simp [(leg_arcs isLeg arc mem).1, Ne.symm same]

/-- What an arc pays for its travel. -/
def PriceList.toll (prices : PriceList) (arc : Arc) : Nat := arc.travel * prices.ofTravel.getD arc.team 0

theorem tolls_le (h : fleet.IsRoute route latest) : total (PriceList.of fleet tariff).toll route ≤
    total (fun pair => pair.2 * tariff.perUnit * ((fleet.team pair.1).size * rangeOf fleet pair.1))
      tariff.rangePrices := by
  have each (arc : Arc) : (PriceList.of fleet tariff).toll arc ≤
      total (fun pair => pair.2 * tariff.perUnit * if pair.1 = arc.team then arc.travel else 0) tariff.rangePrices := by
    refine Nat.le_trans (Nat.mul_le_mul_left _ (tally_le ..)) ?_
    rw [← total_mul]
    exact total_le_total fun pair _ => by split <;> simp [Nat.mul_comm]
  refine Nat.le_trans (total_le_total fun arc _ => each arc) ?_
  rw [total_swap]
  refine total_le_total fun pair _ => ?_
  rw [total_mul]
  exact Nat.mul_le_mul_left _ <|
    Nat.le_trans (legs_travel h.legs pair.1) (Nat.mul_le_mul_right _ (route_boardings_le h pair.1))

/-! ## The budget -/

theorem total_weight (prices : PriceList) (arcs : List Arc) : total prices.weight arcs =
    total (·.time) arcs * prices.perTick + total prices.fare arcs + total prices.toll arcs := by
  induction arcs <;> simp [*, PriceList.weight, PriceList.toll, Nat.add_mul] <;> omega

/-- If the rest of a route can begin at some time, that time and its priced length are within the budget. -/
theorem rest_within_budget (h : fleet.IsRoute route latest) {rest : List Arc} (suffix : rest <:+ route) {time : Nat}
    (inTime : (arrival time rest : Int) ≤ latest) :
    (time * (PriceList.of fleet tariff).perTick + total (PriceList.of fleet tariff).weight rest : Nat) ≤
      (PriceList.of fleet tariff).budget latest := by
  have paid : total (PriceList.of fleet tariff).fare route + total (PriceList.of fleet tariff).toll route ≤
      (PriceList.of fleet tariff).refund := Nat.add_le_add (fares_le_of_fits (route_fits h)) (tolls_le h)
  generalize PriceList.of fleet tariff = prices at paid ⊢
  obtain ⟨earlier, rfl⟩ := suffix
  have timely : ((time + total (·.time) rest : Nat) : Int) * prices.perTick ≤ latest * prices.perTick :=
    Int.mul_le_mul_of_nonneg_right (by have := le_arrival time rest; omega) (Int.natCast_nonneg _)
  rw [← Int.natCast_mul, Nat.add_mul] at timely
  simp only [total_append] at paid
  rw [total_weight, PriceList.budget]
  omega

/-- The rest of a route can begin when its first arc is ready. -/
theorem rest_in_time (h : fleet.IsRoute route latest) {arc : Arc} {rest : List Arc} (suffix : arc :: rest <:+ route) :
    (arrival arc.ready (arc :: rest) : Int) ≤ latest := by
  obtain ⟨earlier, rfl⟩ := suffix
  have whole := h.in_time
  rw [arrival_append, arrival_cons] at whole
  refine Int.le_trans (Int.ofNat_le.2 ?_) whole
  rw [arrival_cons]
  exact arrival_mono (by omega)

end DDT.Rules
