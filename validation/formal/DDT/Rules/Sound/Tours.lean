import DDT.Rules.Potentials
import DDT.Rules.Sound.Basics

/-!
# Potentials telescope along a tour

A *tour* is a sequence of stretches. This file knows only networks, and nothing of legs or prices.
-/
namespace DDT.Rules

/-- A walk along these edges from one node to another, which at each joint jumps from its sink to its origin. -/
inductive Tour : Nat → Nat → List Joint → List Edge → Prop
  | nil {a : Nat} : Tour a a [] []
  | edge {a b : Nat} {edge : Edge} {joints : List Joint} {edges : List Edge} :
    edge.tail = a → Tour edge.head b joints edges → Tour a b joints (edge :: edges)
  | jump {b : Nat} {joint : Joint} {joints : List Joint} {edges : List Edge} :
    Tour joint.origin b joints edges → Tour joint.sink b (joint :: joints) edges

variable {network : Network} {before after : Array Nat} {a b c : Nat} {joints more : List Joint}
  {edge : Edge} {edges earlier later : List Edge}

theorem Tour.append (first : Tour a b joints earlier) (second : Tour b c more later) :
    Tour a c (joints ++ more) (earlier ++ later) := by
  induction first with
  | nil => exact second
  | edge tail _ ih => exact .edge tail (ih second)
  | jump _ ih => exact .jump (ih second)

/-- A tour can be cut at any of its edges. -/
theorem Tour.split (tour : Tour a b joints edges) (shape : edges = earlier ++ edge :: later) :
    ∃ passed ahead, joints = passed ++ ahead ∧ Tour a edge.tail passed earlier ∧ Tour edge.head b ahead later := by
  induction tour generalizing earlier with
  | nil => simp at shape
  | edge tail rest ih =>
    cases earlier with
    | nil => cases shape; exact ⟨[], _, rfl, tail ▸ .nil, rest⟩
    | cons _ _ =>
      cases shape
      obtain ⟨passed, ahead, same, first, second⟩ := ih rfl
      exact ⟨passed, ahead, same, .edge tail first, second⟩
  | jump _ ih =>
    obtain ⟨passed, ahead, rfl, first, second⟩ := ih shape
    exact ⟨_ :: passed, ahead, rfl, .jump first, second⟩

/-- Each stretch, with its head start, is at least as long as the potential of its end. -/
theorem Tour.forward (tour : Tour a b joints edges) (valid : network.isBefore before = true)
    (ownJoints : joints ⊆ network.joints) (ownEdges : edges ⊆ network.edges) :
    before.getD b 0 + total (before.getD ·.sink 0) joints ≤
      before.getD a 0 + total (·.weight) edges + total (·.headStart) joints := by
  simp only [Network.isBefore, Bool.and_eq_true, List.all_eq_true, decide_eq_true_eq] at valid
  induction tour with
  | nil => simp
  | edge tail _ ih =>
    rw [List.cons_subset] at ownEdges
    have := ih ownJoints ownEdges.2
    have := valid.2 _ ownEdges.1
    rw [total_cons, ← tail]
    omega
  | jump _ ih =>
    rw [List.cons_subset] at ownJoints
    have := ih ownJoints.2 ownEdges
    have := valid.1 _ (.tail _ ownJoints.1)
    simp only [total_cons]
    omega

/-- The same for a tour to the target, with the potential `after` for its first stretch. -/
theorem Tour.backward (tour : Tour a b joints edges) (toTarget : b = network.ends.sink)
    (validBefore : network.isBefore before = true) (valid : network.isAfter before after = true)
    (ownJoints : joints ⊆ network.joints) (ownEdges : edges ⊆ network.edges) :
    after.getD a 0 + before.getD b 0 + total (before.getD ·.sink 0) joints ≤
      network.shortest before + total (·.weight) edges + total (·.headStart) joints := by
  simp only [Network.isAfter, Bool.and_eq_true, List.all_eq_true, decide_eq_true_eq] at valid
  induction tour with
  | nil => exact toTarget ▸ valid.1 _ (.head _)
  | edge tail _ ih =>
    rw [List.cons_subset] at ownEdges
    have := ih toTarget ownJoints ownEdges.2
    have := valid.2 _ ownEdges.1
    rw [total_cons, ← tail]
    omega
  | jump rest _ =>
    rw [List.cons_subset] at ownJoints
    have := rest.forward validBefore ownJoints.2 ownEdges
    have := valid.1 _ (.tail _ ownJoints.1)
    simp only [Network.isBefore, Bool.and_eq_true, List.all_eq_true, decide_eq_true_eq] at validBefore
    have := validBefore.1 _ (.tail _ ownJoints.1)
    simp only [total_cons]
    omega

/-- The edges are a tour of the network through all its joints, and within its limit. Each route gives such edges. -/
structure Network.Admits (network : Network) (edges : List Edge) : Prop where
  own : edges ⊆ network.edges
  tour : ∃ joints, joints.Perm network.joints ∧ Tour network.ends.origin network.ends.sink joints edges
  within : total (·.weight) edges + total (·.headStart) (network.ends :: network.joints) < network.limit
  several : network.joints ≠ [] → network.perReady = 0
  ready : network.joints = [] → ∀ edge later, edge :: later <:+ edges →
    edge.arc.ready * network.perReady + total (·.weight) (edge :: later) < network.limit

theorem Network.shortest_eq : network.shortest before =
    before.getD network.ends.sink 0 + total (before.getD ·.sink 0) network.joints := total_cons

theorem Network.origin_le (valid : network.isBefore before = true) :
    before.getD network.ends.origin 0 ≤ network.ends.headStart := by
  simp only [Network.isBefore, Bool.and_eq_true, List.all_eq_true, decide_eq_true_eq] at valid
  exact valid.1 _ (.head _)

namespace Network.Admits

/-- This is why `close` is sound. -/
theorem shortest_lt (h : network.Admits edges) (valid : network.isBefore before = true) :
    network.shortest before < network.limit := by
  obtain ⟨joints, perm, tour⟩ := h.tour
  have telescoped := tour.forward valid perm.subset h.own
  have within := h.within
  have := origin_le valid
  rw [total_perm perm, total_perm perm] at telescoped
  rw [total_cons] at within
  rw [shortest_eq]
  omega

/-- With one stretch, the potential `after` is at most the length of the rest. -/
theorem after_le (h : network.Admits edges) (single : network.joints = [])
    (validBefore : network.isBefore before = true) (valid : network.isAfter before after = true)
    (suffix : edge :: later <:+ edges) : after.getD edge.head 0 ≤ total (·.weight) later := by
  obtain ⟨joints, perm, tour⟩ := h.tour
  obtain ⟨earlier, rfl⟩ := suffix
  obtain ⟨passed, ahead, rfl, _, second⟩ := tour.split rfl
  obtain ⟨rfl, rfl⟩ := List.append_eq_nil_iff.1 (single ▸ perm).eq_nil
  have := second.backward rfl validBefore valid (by simp) fun _ mem => h.own (by simp [mem])
  simp only [shortest_eq, single, total_nil] at this
  omega

/-- With one stretch, the least length through an edge leaves room for the rest. -/
theorem through_lt (h : network.Admits edges) (single : network.joints = []) (valid : network.isBefore before = true)
    (suffix : edge :: later <:+ edges) : network.through before edge + total (·.weight) later < network.limit := by
  have ready := h.ready single _ _ suffix
  have within := h.within
  obtain ⟨joints, perm, tour⟩ := h.tour
  obtain ⟨earlier, rfl⟩ := suffix
  obtain ⟨passed, ahead, rfl, first, _⟩ := tour.split rfl
  obtain ⟨rfl, rfl⟩ := List.append_eq_nil_iff.1 (single ▸ perm).eq_nil
  have telescoped := first.forward valid (by simp) fun _ mem => h.own (by simp [mem])
  have := origin_le valid
  simp only [through, total_cons, total_append, total_nil] at *
  omega

/-- This is why `drop` is sound. -/
theorem hopeful (h : network.Admits edges) (validBefore : network.isBefore before = true)
    (valid : network.isAfter before after = true) (mem : edge ∈ edges) :
    network.through before edge + after.getD edge.head 0 < network.limit := by
  obtain ⟨earlier, later, rfl⟩ := List.append_of_mem mem
  by_cases single : network.joints = []
  · have := h.through_lt single validBefore ⟨earlier, rfl⟩
    have := h.after_le single validBefore valid ⟨earlier, rfl⟩
    omega
  · obtain ⟨joints, perm, tour⟩ := h.tour
    obtain ⟨passed, ahead, rfl, first, second⟩ := tour.split rfl
    have ownJoints := List.append_subset.1 perm.subset
    have upTo := first.forward validBefore ownJoints.1 fun _ mem => h.own (by simp [mem])
    have onward := second.backward rfl validBefore valid ownJoints.2 fun _ mem => h.own (by simp [mem])
    have within := h.within
    have := origin_le validBefore
    simp only [shortest_eq, total_cons, ← total_perm perm, total_append] at onward within
    simp only [through, h.several single, Nat.mul_zero]
    omega

/-- The network is not narrowed to nothing, and the potentials that narrow it have been checked. -/
theorem narrowed (h : network.Admits edges) {narrow : Array Nat → Array Nat → Except String (List Arc)}
    {arcs : List Arc} (ok : network.narrowed narrow = .ok arcs) :
    ∃ before after, network.isBefore before = true ∧ network.isAfter before after = true ∧
      narrow before after = .ok arcs := by
  simp only [Network.narrowed, require_bind_ok] at ok
  obtain ⟨validBefore, ok⟩ := ok
  rw [if_neg (Nat.not_le.2 (h.shortest_lt validBefore))] at ok
  simp only [require_bind_ok] at ok
  exact ⟨_, _, validBefore, ok⟩

end Network.Admits

end DDT.Rules
