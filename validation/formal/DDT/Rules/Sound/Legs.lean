import DDT.Rules.Sound.Basics

/-!
# What the shape of legs implies

Mostly, these lemmas count the boardings, the alightings and the arrivals at a vertex.
-/
namespace DDT.Rules
variable {fleet : Fleet} {latest : Int} {team u v w : Nat} {arc : Arc} {leg route rest : List Arc}

theorem is_iff {boards alights : Bool} : arc.Is team u v boards alights ↔
    arc.team = team ∧ arc.tail = u ∧ arc.head = v ∧ arc.boards = boards ∧ arc.alights = alights :=
  ⟨fun ⟨a, b, c, d, e⟩ => ⟨a, b, c, d, e⟩, fun ⟨a, b, c, d, e⟩ => ⟨a, b, c, d, e⟩⟩

/-- How often the package is brought to the vertex. -/
def comings (vertex : Nat) (arcs : List Arc) : Nat := arcs.countP fun arc => arc.moves && arc.head == vertex

/-- How often it is put down there. -/
def stops (vertex : Nat) (arcs : List Arc) : Nat := arcs.countP fun arc => arc.alights && arc.head == vertex

/-- How often one of these teams boards. -/
def boardings (isOne : Nat → Bool) (arcs : List Arc) : Nat := arcs.countP fun arc => arc.boards && isOne arc.team

@[simp] theorem comings_append : comings v (leg ++ rest) = comings v leg + comings v rest := List.countP_append
@[simp] theorem stops_append : stops v (leg ++ rest) = stops v leg + stops v rest := List.countP_append
@[simp] theorem boardings_append {p : Nat → Bool} : boardings p (leg ++ rest) = boardings p leg + boardings p rest :=
  List.countP_append

theorem travelOf_eq : travelOf leg = total (·.travel) leg := rfl

/-! ## One leg -/

theorem riding_arcs (h : Riding team u v leg) : ∀ arc ∈ leg, arc.team = team ∧ arc.boards = false := by
  induction h <;> simp_all [is_iff]

theorem leg_arcs (h : IsLeg team u v leg) : ∀ arc ∈ leg, arc.team = team ∧ (arc.boards = true → arc.tail = u) := by
  cases h with
  | whole h => simp_all [is_iff]
  | ridden h riding => have := riding_arcs riding; simp_all [is_iff]

/-- A leg boards once. -/
theorem leg_boardings (h : IsLeg team u v leg) (p : Nat → Bool) : boardings p leg = if p team then 1 else 0 := by
  cases h with
  | whole h => simp_all [is_iff, boardings, List.countP_cons]
  | @ridden _ rest h riding =>
    have none : boardings p rest = 0 := List.countP_eq_zero.2 fun arc mem => by simp [riding_arcs riding arc mem]
    simp only [boardings] at none
    simp only [boardings, List.countP_cons, none, h.boards_eq, h.team_eq, Bool.true_and, Nat.zero_add]

theorem riding_alightings (h : Riding team u v leg) (p : Nat → Nat → Bool) :
    leg.countP (fun arc => arc.alights && p arc.team arc.head) = if p team v then 1 else 0 := by
  induction h <;> simp_all [is_iff, List.countP_cons]

/-- A leg alights once, at its end. -/
theorem leg_alightings (h : IsLeg team u v leg) (p : Nat → Nat → Bool) :
    leg.countP (fun arc => arc.alights && p arc.team arc.head) = if p team v then 1 else 0 := by
  cases h with
  | whole h => simp_all [is_iff, List.countP_cons]
  | ridden h riding => simp [h.alights_eq, riding_alightings riding p]

theorem leg_stops (h : IsLeg team u v leg) : stops w leg = if v = w then 1 else 0 := by
  simpa [stops] using leg_alightings h fun _ head => head == w

theorem riding_stops_le (h : Riding team u v leg) : stops w leg ≤ comings w leg := by
  induction h <;> simp_all [is_iff, stops, comings, Arc.moves, List.countP_cons] <;> omega

/-- The package is brought to a vertex before it is put down there. -/
theorem leg_stops_le (h : IsLeg team u v leg) : stops w leg ≤ comings w leg := by
  cases h with
  | whole h => simp_all [is_iff, stops, comings, Arc.moves, List.countP_cons]
  | ridden h riding => simpa [stops, comings, Arc.moves, h.alights_eq, h.boards_eq] using riding_stops_le riding

/-! ## Legs in a row -/

theorem legs_stops_le (h : fleet.Legs u v route) : stops w route ≤ comings w route := by
  induction h with
  | nil => exact Nat.le_refl _
  | cons _ _ leg _ _ ih => simpa using Nat.add_le_add (leg_stops_le leg) ih

theorem legs_teams (h : fleet.Legs u v route) : ∀ arc ∈ route, arc.team < fleet.teams.size := by
  induction h with
  | nil => simp
  | cons isTeam _ leg _ _ ih =>
    exact List.forall_mem_append.2 ⟨fun arc mem => (leg_arcs leg arc mem).1 ▸ isTeam, ih⟩

/-- A team alights as often as it boards. -/
theorem legs_alightings (h : fleet.Legs u v route) :
    route.countP (fun arc => arc.alights && arc.team == team) = boardings (· == team) route := by
  induction h with
  | nil => rfl
  | cons _ _ leg _ _ ih =>
    rw [List.countP_append, boardings_append, ih, leg_boardings leg, leg_alightings leg fun own _ => own == team]

/-- Except at the beginning, an agent boards only where the package has been put down. -/
theorem legs_board_at_stops (h : fleet.Legs u v route) (mem : arc ∈ route) (boards : arc.boards = true) :
    arc.tail = u ∨ 0 < stops arc.tail route := by
  induction h with
  | nil => simp at mem
  | cons _ _ leg _ _ ih =>
    rcases List.mem_append.1 mem with mem | mem
    · exact .inl ((leg_arcs leg arc mem).2 boards)
    · rw [stops_append, leg_stops leg]
      have := ih mem
      grind

/-- No team boards more often than it has agents, even one that does not exist. -/
theorem route_boardings_le (h : fleet.IsRoute route latest) (team : Nat) :
    boardings (· == team) route ≤ (fleet.team team).size := by
  by_cases isTeam : team < fleet.teams.size
  · exact h.team_sizes team isTeam
  · have : boardings (· == team) route = 0 := List.countP_eq_zero.2 fun arc mem => by
      have := legs_teams h.legs arc mem
      grind
    omega

/-- Where the package is put down, it is brought once and put down once. -/
theorem route_stops_once (h : fleet.IsRoute route latest) (some : 0 < stops v route) :
    stops v route = 1 ∧ comings v route = 1 := by
  obtain ⟨stop, mem, isStop⟩ := List.countP_pos_iff.1 some
  simp only [Bool.and_eq_true, beq_iff_eq] at isStop
  have once : comings v route ≤ 1 := isStop.2 ▸ h.comes_once stop mem isStop.1
  have := legs_stops_le (w := v) h.legs
  omega

/-! ## Times -/

@[simp] theorem arrival_nil {time : Nat} : arrival time [] = time := rfl

theorem arrival_cons {time : Nat} : arrival time (arc :: rest) = arrival (max time arc.ready + arc.time) rest := rfl

theorem arrival_append {time : Nat} : arrival time (leg ++ rest) = arrival (arrival time leg) rest := List.foldl_append

theorem arrival_mono {sooner later : Nat} (h : sooner ≤ later) : arrival sooner route ≤ arrival later route := by
  induction route generalizing sooner later with
  | nil => exact h
  | cons arc rest ih => exact ih (by dsimp only; omega)

/-- Waiting gains no time. -/
theorem le_arrival (time : Nat) (arcs : List Arc) : time + total (·.time) arcs ≤ arrival time arcs := by
  induction arcs generalizing time with
  | nil => simp
  | cons arc rest ih =>
    have := ih (max time arc.ready + arc.time)
    rw [arrival_cons, total_cons]
    omega

end DDT.Rules
