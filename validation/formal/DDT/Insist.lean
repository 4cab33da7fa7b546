/-!
# Checks that fail with a message

A check returns `Except String α`. The lemmas turn "this `do` block succeeded" into a fact about each of its lines.
-/
namespace DDT

/-- Fails with the message unless the condition holds. -/
@[macro_inline] def insist (condition : Prop) [Decidable condition] (message : String) : Except String Unit :=
  if condition then .ok () else .error message

theorem insist_succeeds {condition : Prop} [Decidable condition] {message : String} {result : Unit} :
    insist condition message = .ok result ↔ condition := by
  unfold insist
  split <;> simp [*]

theorem bind_succeeds {α β : Type} {first : Except String α} {next : α → Except String β} {result : β} :
    first >>= next = .ok result ↔ ∃ value, first = .ok value ∧ next value = .ok result := by
  cases first <;> simp [bind, Except.bind]

theorem pure_succeeds {α : Type} {value result : α} : (pure value : Except String α) = .ok result ↔ value = result := by
  simp [pure, Except.pure]

end DDT
