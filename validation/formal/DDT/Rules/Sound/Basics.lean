import DDT.Rules.Case

/-!
# Checks that succeed, and sums over lists
-/
namespace DDT.Rules
variable {α β : Type}

@[simp] theorem require_ok {condition : Bool} {message : String} {result : Unit} :
    require condition message = .ok result ↔ condition = true := by
  cases condition <;> simp [require]

/-- Two computations in a row succeed only if each does. -/
theorem bind_ok {first : Except String α} {next : α → Except String β} {result : β} :
    (first >>= next) = .ok result ↔ ∃ value, first = .ok value ∧ next value = .ok result := by
  cases first <;> simp [bind, Except.bind]

theorem require_bind_ok {condition : Bool} {message : String} {next : Unit → Except String β} {result : β} :
    (require condition message >>= next) = .ok result ↔ condition = true ∧ next () = .ok result := by
  cases condition <;> simp [require, bind, Except.bind]

theorem pure_ok {value result : α} : (pure value : Except String α) = .ok result ↔ value = result := by
  simp [pure, Except.pure]

/-- The sum of a quantity over a list. -/
def total (f : α → Nat) (items : List α) : Nat := (items.map f).sum

@[simp] theorem total_nil {f : α → Nat} : total f [] = 0 := rfl

@[simp] theorem total_cons {f : α → Nat} {item : α} {rest : List α} :
    total f (item :: rest) = f item + total f rest := by
  simp [total]

@[simp] theorem total_append {f : α → Nat} {a b : List α} : total f (a ++ b) = total f a + total f b := by
  simp [total]

theorem total_map {f : β → Nat} {g : α → β} {items : List α} :
    total f (items.map g) = total (fun x => f (g x)) items := by
  simp [total, Function.comp_def]

theorem total_perm {f : α → Nat} {a b : List α} (h : a.Perm b) : total f a = total f b := (h.map f).sum_nat

theorem total_le_total {f g : α → Nat} {items : List α} (h : ∀ item ∈ items, f item ≤ g item) :
    total f items ≤ total g items := by
  induction items with
  | nil => simp
  | cons item rest ih =>
    rw [List.forall_mem_cons] at h
    simpa using Nat.add_le_add h.1 (ih h.2)

theorem total_add {f g : α → Nat} {items : List α} :
    total (fun x => f x + g x) items = total f items + total g items := by
  induction items <;> simp [*] <;> omega

theorem total_mul {f : α → Nat} {factor : Nat} {items : List α} :
    total (fun x => factor * f x) items = factor * total f items := by
  induction items <;> simp [*, Nat.mul_add]

@[simp] theorem total_zero {items : List α} : total (fun _ => 0) items = 0 := by
  induction items <;> simp [*]

/-- A double sum can be taken in either order. -/
theorem total_swap (f : α → β → Nat) (as : List α) (bs : List β) :
    total (fun a => total (f a) bs) as = total (fun b => total (f · b) as) bs := by
  induction as <;> simp [*, total_add]

theorem total_indicator {p : α → Bool} {value : Nat} {items : List α} :
    total (fun x => if p x then value else 0) items = value * items.countP p := by
  induction items with
  | nil => simp
  | cons item rest ih => cases h : p item <;> simp [ih, h, Nat.mul_add, Nat.add_comm]

/-- If at most one item has a property, any two that have it are equal. -/
theorem eq_of_countP_le_one {p : α → Bool} {items : List α} (h : items.countP p ≤ 1) {a b : α}
    (ha : a ∈ items) (hb : b ∈ items) (pa : p a = true) (pb : p b = true) : a = b := by
  have ha := List.mem_filter.2 ⟨ha, pa⟩
  have hb := List.mem_filter.2 ⟨hb, pb⟩
  rw [List.countP_eq_length_filter] at h
  match items.filter p, h, ha, hb with
  | [_], _, ha, hb => simp_all

end DDT.Rules
