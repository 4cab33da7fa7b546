import DDT.Relay

/-!
# The rest of a relay

Every exchange argument changes a few hops and keeps the rest. This file says when that rest can still be carried: from
a progress that is no worse, or by boarding its team anew.
-/
namespace DDT.Tidy

variable {fleet : Fleet} {limit : Nat} {now old new : Progress} {hop : Hop} {hops rest : List Hop}

@[simp] theorem after_vertex : (fleet.after now hop).vertex = hop.ride.head := rfl

@[simp] theorem after_carrier : (fleet.after now hop).carrier = some hop.team := rfl

@[simp] theorem finish_nil : fleet.finish now [] = now := rfl

@[simp] theorem finish_cons : fleet.finish now (hop :: rest) = fleet.finish (fleet.after now hop) rest := rfl

/-- A hop takes at least the time of its ride. -/
theorem le_after_time (fleet : Fleet) (now : Progress) (hop : Hop) :
    now.time + hop.ride.time ≤ (fleet.after now hop).time := by
  simp only [Fleet.after]
  split <;> omega

/-- Time does not run backward. -/
theorem le_finish_time (fleet : Fleet) (now : Progress) (hops : List Hop) :
    now.time ≤ (fleet.finish now hops).time := by
  induction hops generalizing now with
  | nil => exact Nat.le_refl _
  | cons hop rest ih =>
    have := le_after_time fleet now hop
    exact Nat.le_trans (by omega) (ih (fleet.after now hop))

/-- The teams that the hops board, in their order. -/
def boarded (hops : List Hop) : List Nat := (hops.filter (·.boards)).map (·.team)

@[simp] theorem boarded_nil : boarded [] = [] := rfl

theorem boarded_cons : boarded (hop :: rest) = if hop.boards then hop.team :: boarded rest else boarded rest := by
  cases h : hop.boards <;> simp [boarded, h]

@[simp] theorem boarded_append : boarded (hops ++ rest) = boarded hops ++ boarded rest := by simp [boarded]

theorem boarded_sublist_cons : (boarded rest).Sublist (boarded (hop :: rest)) := by
  rw [boarded_cons]
  split <;> simp

/-- What every exchange makes smaller: the hops, the boardings and the indices of the hops' teams, all added up. -/
def weight (hops : List Hop) : Nat := (hops.map fun hop => 1 + hop.boards.toNat + hop.team).sum

@[simp] theorem weight_nil : weight [] = 0 := rfl

@[simp] theorem weight_cons : weight (hop :: rest) = 1 + hop.boards.toNat + hop.team + weight rest := by simp [weight]

@[simp] theorem weight_append : weight (hops ++ rest) = weight hops + weight rest := by simp [weight]

/-- From that progress, the hops bring the package to the target within the limit. -/
def Completes (fleet : Fleet) (limit : Nat) : Progress → List Hop → Prop
  | now, [] => now.vertex = fleet.target ∧ now.time ≤ limit
  | now, hop :: rest => fleet.Allows now hop ∧ Completes fleet limit (fleet.after now hop) rest

theorem completes_iff : Completes fleet limit now hops ↔
    fleet.Carries now hops ∧ (fleet.finish now hops).vertex = fleet.target ∧ (fleet.finish now hops).time ≤ limit := by
  induction hops generalizing now with
  | nil => simp [Completes, Fleet.Carries]
  | cons hop rest ih => simp [Completes, Fleet.Carries, ih, and_assoc]

/-- The carrier has come from its start and has loaded, which has cost it time and travel. -/
def Reachable (fleet : Fleet) (now : Progress) : Prop :=
  ∀ team, now.carrier = some team →
    (fleet.team team).approach now.vertex ≤ now.travel ∧
    (fleet.team team).ready + (fleet.team team).approach now.vertex + (fleet.team team).loading ≤ now.time

/-- A hop keeps that true, by the triangle inequality. -/
theorem Reachable.after (reachable : Reachable fleet now) (consistent : fleet.Consistent)
    (allows : fleet.Allows now hop) : Reachable fleet (fleet.after now hop) := by
  rintro _ ⟨⟩
  have triangle := (consistent _ allows.is_team).approach_le _ allows.in_area
  rw [allows.from_here] at triangle
  cases boards : hop.boards
  · have := reachable _ (allows.rides_on boards)
    simp [Fleet.after, boards]
    omega
  · simp [Fleet.after, boards]
    omega

/-- The package is at the same vertex with the same carrier, no later, and with no less of its range left. -/
structure NoWorse (fleet : Fleet) (new old : Progress) : Prop where
  vertex_eq : new.vertex = old.vertex
  carrier_eq : new.carrier = old.carrier
  time_le : new.time ≤ old.time
  travel_le : ∀ team, old.carrier = some team → (fleet.team team).range = none ∨ new.travel ≤ old.travel

/-- A hop is in range if it leads to a progress that is no worse than that after an allowed hop. -/
theorem NoWorse.in_range (noWorse : NoWorse fleet new (fleet.after old hop)) (allows : fleet.Allows old hop)
    (range : Nat) (has : (fleet.team hop.team).range = some range) :
    new.travel + (fleet.team hop.team).wayHome hop.ride.head ≤ range := by
  have := allows.in_range range has
  have := (noWorse.travel_le hop.team rfl).resolve_left (by simp [has])
  omega

/-- The same hop keeps a progress no worse than another. -/
theorem NoWorse.after (noWorse : NoWorse fleet new old) (allows : fleet.Allows old hop) :
    NoWorse fleet (fleet.after new hop) (fleet.after old hop) := by
  have := noWorse.time_le
  refine ⟨rfl, rfl, ?_, ?_⟩
  · simp only [Fleet.after, noWorse.vertex_eq]
    split <;> omega
  · rintro _ ⟨⟩
    cases boards : hop.boards
    · simpa [Fleet.after, boards] using noWorse.travel_le _ (allows.rides_on boards)
    · simp [Fleet.after, boards, noWorse.vertex_eq]

/-- Monotonicity: what can be carried from one progress can be carried from one that is no worse. -/
theorem Completes.of_noWorse (completes : Completes fleet limit old hops) (noWorse : NoWorse fleet new old) :
    Completes fleet limit new hops := by
  induction hops generalizing new old with
  | nil => exact ⟨noWorse.vertex_eq.trans completes.1, Nat.le_trans noWorse.time_le completes.2⟩
  | cons hop rest ih =>
    obtain ⟨allows, completes⟩ := completes
    have next := noWorse.after allows
    exact ⟨⟨allows.is_team, allows.in_area, noWorse.vertex_eq ▸ allows.from_here, noWorse.vertex_eq ▸ allows.at_place,
      noWorse.carrier_eq ▸ allows.rides_on, next.in_range allows⟩, ih completes next⟩

/-- The first hop may be replaced by one of the same team and ride, if that leads to no worse a progress. -/
theorem Completes.with_boards (completes : Completes fleet limit old (hop :: rest)) (boards : Bool)
    (same : new.vertex = old.vertex)
    (possible : if boards then fleet.mayPickUp new.vertex = true else new.carrier = some hop.team)
    (noWorse : NoWorse fleet (fleet.after new { hop with boards }) (fleet.after old hop)) :
    Completes fleet limit new ({ hop with boards } :: rest) := by
  obtain ⟨allows, completes⟩ := completes
  refine ⟨⟨allows.is_team, allows.in_area, same ▸ allows.from_here, ?_, ?_, noWorse.in_range allows⟩,
    completes.of_noWorse noWorse⟩
  all_goals rintro rfl; simpa using possible

/--
The rest of a relay can be carried from any progress at the same place that leaves its carrier the time to load. If that
carrier would have ridden on, it boards here instead. It is ready in time, as it was here with the package.
-/
theorem Completes.reboard {team : Nat} (completes : Completes fleet limit old hops) (reachable : Reachable fleet old)
    (carrier : old.carrier = some team) (same : new.vertex = old.vertex) (place : fleet.mayPickUp new.vertex = true)
    (early : new.time + (fleet.team team).loading ≤ old.time) :
    ∃ other, Completes fleet limit new other ∧ (boarded other).Sublist (team :: boarded hops) ∧
      weight other ≤ weight hops + 1 := by
  cases hops with
  | nil => exact ⟨[], ⟨same.trans completes.1, by have := completes.2; omega⟩, by simp, by simp⟩
  | cons hop rest =>
    have riding : hop.boards = false → hop.team = team := fun boards =>
      Option.some.inj ((completes.1.rides_on boards).symm.trans carrier)
    have := reachable team carrier
    refine ⟨{ hop with boards := true } :: rest, completes.with_boards true same place ⟨rfl, rfl, ?_, ?_⟩, ?_, ?_⟩
    · cases boards : hop.boards <;> simp [Fleet.after, boards, same, riding] <;> omega
    · cases boards : hop.boards <;> simp [Fleet.after, boards, same, riding, this]
    · cases boards : hop.boards <;> simp [boarded_cons, boards, riding]
    · simp
      omega

end DDT.Tidy
