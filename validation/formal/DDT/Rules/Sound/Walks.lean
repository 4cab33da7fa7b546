import DDT.Rules.Completions
import DDT.Rules.Sound.Prices

/-!
# A route, arc by arc

The rule `labels` knows nothing of legs. Here a route is rewritten as a walk that keeps count of the carrier's travel.
-/
namespace DDT.Rules
variable {fleet : Fleet} {nodes : Numbering} {team u v : Nat} {leg later : List Arc}

/-- What the arcs take of the present carrier's range: their travel up to the next boarding. -/
def travelAhead : List Arc → Nat
  | [] => 0
  | arc :: rest => if arc.boards then 0 else arc.travel + travelAhead rest

/-- From a node at which the carrier has travelled that much, the arcs lead to the target within each range. -/
def Walks (fleet : Fleet) (nodes : Numbering) (node travelled : Nat) : List Arc → Prop
  | [] => node = nodes.ground fleet.target
  | arc :: rest =>
    let before := if arc.boards then 0 else travelled
    node = nodes.tail arc ∧ arc.team < fleet.teams.size ∧ travelBefore fleet arc ≤ before ∧
    before + arc.travel + travelAhead rest ≤ rangeOf fleet arc.team ∧
    Walks fleet nodes (nodes.head arc) (if arc.alights then 0 else before + arc.travel) rest

theorem legs_travelAhead (h : fleet.Legs u v later) : travelAhead later = 0 := by
  cases h with
  | nil => rfl
  | cons _ _ leg => cases leg <;> simp_all [travelAhead, is_iff]

theorem riding_travelAhead (h : Riding team u v leg) :
    travelAhead (leg ++ later) = total (·.travel) leg + travelAhead later := by
  induction h <;> simp_all [travelAhead, is_iff, Nat.add_assoc]

theorem lasts_travelBefore {earlier : List Arc} {arc : Arc}
    (h : (fleet.team arc.team).Lasts (earlier ++ arc :: later)) :
    travelBefore fleet arc ≤ total (·.travel) earlier := by
  unfold Team.Lasts at h
  unfold travelBefore
  cases boards : arc.boards <;> cases range : (fleet.team arc.team).range <;> simp
  rw [range] at h
  exact h.2.2 _ _ _ rfl boards

/-- The rest of a leg, after its `earlier` arcs, can be put in front of a walk from the ground. -/
theorem riding_walks (h : Riding team u v leg) (isTeam : team < fleet.teams.size) {earlier : List Arc}
    (lasts : (fleet.team team).Lasts (earlier ++ leg)) (fresh : travelAhead later = 0)
    (onward : Walks fleet nodes (nodes.ground v) 0 later) :
    Walks fleet nodes (nodes.aboard team u) (total (·.travel) earlier) (leg ++ later) := by
  induction h generalizing earlier with
  | @last u v ride alighting isRide isAlighting =>
    have inRange := lasts_travel lasts
    have first := lasts_travelBefore (isRide.team_eq ▸ lasts)
    have second := lasts_travelBefore (fleet := fleet) (earlier := earlier ++ [ride]) (arc := alighting) (later := [])
      (by simpa [isAlighting.team_eq] using lasts)
    rw [is_iff] at isRide isAlighting
    simp only [total_append, total_cons, total_nil] at inRange second
    simp [Walks, travelAhead, Numbering.tail, Numbering.head, isRide, isAlighting, isTeam, fresh, onward]
    omega
  | @more u v w ride rest isRide riding ih =>
    have inRange := lasts_travel lasts
    have first := lasts_travelBefore (isRide.team_eq ▸ lasts)
    have others := ih (earlier := earlier ++ [ride]) (by simpa using lasts) onward
    rw [is_iff] at isRide
    simp only [total_append, total_cons, total_nil, Nat.add_zero] at inRange others
    simp [Walks, riding_travelAhead riding, Numbering.tail, Numbering.head, isRide, isTeam, fresh, others]
    omega

theorem legs_walks {route : List Arc} (h : fleet.Legs u v route) (toTarget : v = fleet.target) :
    Walks fleet nodes (nodes.ground u) 0 route := by
  induction h with
  | nil => simp [Walks, toTarget]
  | cons isTeam _ leg lasts legs ih =>
    have inRange := lasts_travel lasts
    have fresh := legs_travelAhead legs
    cases leg with
    | whole isWhole =>
      rw [is_iff] at isWhole
      simpa [Walks, travelBefore, Numbering.tail, Numbering.head, isWhole, isTeam, fresh, ih toTarget] using inRange
    | @ridden boarding _ isBoarding riding =>
      have others := riding_walks (earlier := [boarding]) riding isTeam lasts fresh (ih toTarget)
      rw [is_iff] at isBoarding
      simp only [total_cons, total_nil, Nat.add_zero] at others
      simpa [Walks, travelBefore, riding_travelAhead riding, Numbering.tail, Numbering.head, isBoarding, isTeam, fresh,
        others] using inRange

end DDT.Rules
