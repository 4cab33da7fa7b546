import DDT.Graph
import DDT.Tidy.Least

/-!
# A least relay has no needless handover

A team without a range never hands over to itself. Without handover places, the higher team at a handover cannot take
over the lower one's rides there, as it would otherwise take the one next to the handover.
-/
namespace DDT.Tidy

variable {fleet : Fleet} {limit : Nat} {now : Progress} {first second : Hop} {rest : List Hop}

/-- One of the rides is between the same vertices as this ride, and is no slower. -/
def Covered (rides : List Ride) (ride : Ride) : Prop :=
  ∃ other ∈ rides, other.tail = ride.tail ∧ other.head = ride.head ∧ other.time ≤ ride.time

/-- The team is free, and could make that ride no slower. -/
def TakesOver (team : Team) (ride : Ride) : Prop := isFree team = true ∧ Covered team.rides ride

theorem isFree_iff {team : Team} : isFree team = true ↔ team.hasStart = false ∧ team.ready = 0 ∧ team.range = none := by
  simp [isFree, and_assoc]

/-- An agent that hands over to its twin could ride on, unless it has a range. -/
theorem Least.twins_meet (least : Least fleet limit now (second :: rest)) (boards : second.boards = true)
    (twin : now.carrier = some second.team) : twinsMeet (fleet.team second.team) = true := by
  have two := least.staffed _ least.allows.is_team
  simp [twin, boarded_cons, boards] at two
  cases range : (fleet.team second.team).range with
  | some _ => simp [twinsMeet, range]; omega
  | none =>
    have rides_on := least.completes.with_boards (new := now) false rfl twin
      ⟨rfl, rfl, by simp [Fleet.after, boards]; omega, by rintro _ ⟨⟩; exact .inl range⟩
    have := least.lightest _ rides_on (by simp [boarded_cons, boards])
    simp [boards] at this

/-- The higher team could ride on for one more edge. The lower one then boards a vertex later, or loses its leg. -/
theorem Least.not_taken_forward {team : Nat} (least : Least fleet limit now (second :: rest))
    (anywhere : fleet.places = none) (boards : second.boards = true) (carrier : now.carrier = some team)
    (higher : team < second.team) : ¬ TakesOver (fleet.team team) second.ride := by
  rintro ⟨free, ride, in_area, tail, head, time⟩
  obtain ⟨-, -, no_range⟩ := isFree_iff.1 free
  let further : Hop := { team, ride, boards := false }
  have allows : fleet.Allows now further :=
    ⟨Nat.lt_trans higher least.allows.is_team, in_area, tail.trans least.allows.from_here, nofun, fun _ => carrier,
      by simp [further, no_range]⟩
  obtain ⟨other, completes, fewer, lighter⟩ :=
    least.tail.completes.reboard (new := fleet.after now further) least.tail.reachable rfl head
      (by simp [Fleet.mayPickUp, anywhere]) (by simp [Fleet.after, further, boards]; omega)
  have := least.lightest (further :: other) ⟨allows, completes⟩ (by simpa [boarded_cons, further, boards] using fewer)
  simp [further, boards] at this
  omega

/-- The higher team could board one edge earlier. The lower one then alights a vertex sooner, or loses its leg. -/
theorem Least.not_taken_backward (least : Least fleet limit now (first :: second :: rest))
    (anywhere : fleet.places = none) (boards : second.boards = true) (higher : second.team < first.team) :
    ¬ TakesOver (fleet.team second.team) first.ride := by
  rintro ⟨free, ride, in_area, tail, head, time⟩
  obtain ⟨no_start, ready, no_range⟩ := isFree_iff.1 free
  have is_team := least.tail.allows.is_team
  have approach := (least.consistent _ is_team).approach_free no_start
  let earlier : Hop := { team := second.team, ride, boards := true }
  have allows : fleet.Allows now earlier :=
    ⟨is_team, in_area, tail.trans least.allows.from_here, by simp [Fleet.mayPickUp, anywhere], nofun,
      by simp [earlier, no_range]⟩
  have no_later : (fleet.after (fleet.after now earlier) { second with boards := false }).time ≤
      (fleet.after (fleet.after now first) second).time := by
    have := le_after_time fleet now first
    generalize fleet.after now first = handover at this
    simp [Fleet.after, earlier, boards, ready, approach]
    omega
  have rides_on := least.tail.completes.with_boards (new := fleet.after now earlier) false head rfl
    ⟨rfl, rfl, no_later, by rintro _ ⟨⟩; exact .inl no_range⟩
  have := least.lightest (earlier :: _) ⟨allows, rides_on⟩ <|
    .trans (by simp [boarded_cons, earlier, boards]) boarded_sublist_cons
  simp [earlier, boards] at this
  omega

end DDT.Tidy
