import DDT.Tidy.AsRoute
import DDT.Tidy.Pruning

/-!
# The graph keeps the arcs of a least relay

Each of them passes the filters of `teamArcs`, and that on the time.
-/
namespace DDT.Tidy

variable {fleet : Fleet} {pruning : Pruning} {limit : Nat} {now : Progress} {hop : Hop} {hops rest : List Hop}

/-- The arc is among those of one of the teams. -/
def Kept (fleet : Fleet) (pruning : Pruning) (arc : Arc) : Prop :=
  ∃ team < fleet.teams.size, arc ∈ teamArcs fleet pruning team

/-- A hop's ride is in range, as its carrier has travelled at least its approach. So are stops at its two ends. -/
theorem Least.hop_inRange (least : Least fleet limit now (hop :: rest)) :
    inRange (fleet.team hop.team) hop.ride.tail hop.ride.time hop.ride.head = true ∧
    inRange (fleet.team hop.team) hop.ride.tail 0 hop.ride.tail = true ∧
    inRange (fleet.team hop.team) hop.ride.head 0 hop.ride.head = true := by
  cases range : (fleet.team hop.team).range <;> simp [inRange, range]
  have consistent := least.consistent _ least.allows.is_team
  have := consistent.approach_le _ least.allows.in_area
  have := consistent.wayHome_le _ least.allows.in_area
  have := least.approach_le_travelBefore
  have : travelBefore fleet now hop + hop.ride.time + _ ≤ _ := least.allows.in_range _ range
  omega

theorem Least.ride_kept (least : Least fleet limit now (hop :: rest)) (forward : pruning.isBackward hop.ride = false) :
    Kept fleet pruning (rideArc fleet hop.team hop.ride) := by
  refine ⟨_, least.allows.is_team, List.mem_append_left _ (List.mem_append_left _ (List.mem_map_of_mem ?_))⟩
  exact List.mem_filter.2 ⟨least.allows.in_area, by simp [least.hop_inRange, forward]⟩

/-- No agent boards at the target, as the relay ends there. -/
theorem Least.boarding_kept (least : Least fleet limit now (hop :: rest)) (boards : hop.boards = true)
    (stop : pruning.isStop hop.team now.vertex = true) :
    Kept fleet pruning (boardingArc fleet hop.team now.vertex) := by
  have touches : Touches _ _ now.vertex := ⟨least.allows.in_area, .inl least.allows.from_here.symm⟩
  have in_range := least.allows.from_here ▸ least.hop_inRange.2.1
  have not_target : now.vertex ≠ fleet.target := fun there => nomatch least.ends_at_target there
  refine ⟨_, least.allows.is_team, List.mem_append_left _ (List.mem_append_right _ (List.mem_map_of_mem ?_))⟩
  exact List.mem_filter.2 ⟨List.mem_filter.2 ⟨touches.mem_vertices, by simp [stop, in_range]⟩,
    by simp [mayBoard, not_target, least.allows.at_place boards]⟩

theorem Least.alighting_kept (least : Least fleet limit now (hop :: rest)) (not_source : hop.ride.head ≠ fleet.source)
    (place : hop.ride.head = fleet.target ∨ fleet.mayPickUp hop.ride.head = true)
    (stop : pruning.isStop hop.team hop.ride.head = true) :
    Kept fleet pruning (alightingArc fleet hop.team hop.ride.head) := by
  have touches : Touches _ _ hop.ride.head := ⟨least.allows.in_area, .inr rfl⟩
  refine ⟨_, least.allows.is_team, List.mem_append_right _ (List.mem_map_of_mem ?_)⟩
  exact List.mem_filter.2 ⟨List.mem_filter.2 ⟨touches.mem_vertices, by simp [stop, least.hop_inRange]⟩,
    by simp [mayAlight, not_source, place]⟩

theorem Least.arcsFrom_kept (least : Least fleet limit now (hop :: rest)) (sound : pruning.Sound fleet)
    (onward : ∀ each ∈ hop :: rest, each.ride.head ≠ fleet.source ∧ pruning.isBackward each.ride = false) :
    ∀ arc ∈ arcsFrom fleet hop rest, Kept fleet pruning arc := by
  induction rest generalizing now hop with
  | nil =>
    obtain ⟨not_source, forward⟩ := onward hop List.mem_cons_self
    have there : hop.ride.head = fleet.target := least.tail.completes.1
    simpa [arcsFrom] using
      And.intro (least.ride_kept forward) (least.alighting_kept not_source (.inl there) (there ▸ sound.at_target _))
  | cons next rest ih =>
    obtain ⟨⟨not_source, forward⟩, onward⟩ := List.forall_mem_cons.1 onward
    cases boards : next.boards <;> simp [arcsFrom, boards]
    · exact ⟨least.ride_kept forward, ih least.tail onward⟩
    · obtain ⟨brings, takes⟩ := sound.at_handover least boards
      exact ⟨least.ride_kept forward, least.alighting_kept not_source (.inr (least.tail.allows.at_place boards)) brings,
        least.tail.boarding_kept boards takes, ih least.tail onward⟩

/-- No agent alights at the source, as the relay never returns there. -/
theorem Least.route_kept (least : Least fleet limit fleet.start hops) (sound : pruning.Sound fleet) :
    ∀ arc ∈ routeOf fleet hops, Kept fleet pruning arc := by
  cases hops with
  | nil => nofun
  | cons hop rest =>
    have boards := least.first_boards
    refine List.forall_mem_cons.2 ⟨least.boarding_kept boards (sound.at_source _), least.arcsFrom_kept sound ?_⟩
    exact fun each member =>
      ⟨least.never_returns (.inr (least.allows.at_place boards)) each member, sound.forward least each member⟩

theorem le_arrival (time : Nat) (arcs : List Arc) : time ≤ arrival time arcs := by
  induction arcs generalizing time with
  | nil => exact Nat.le_refl _
  | cons arc arcs ih => exact Nat.le_trans (by omega) (ih (max time arc.ready + arc.time))

/-- A route arrives no sooner than any of its arcs can be over. -/
theorem ready_add_time_le_arrival {arc : Arc} {arcs : List Arc} (member : arc ∈ arcs) (time : Nat) :
    arc.ready + arc.time ≤ arrival time arcs := by
  induction arcs generalizing time with
  | nil => cases member
  | cons first arcs ih =>
    rw [arrival_cons]
    rcases List.mem_cons.1 member with rfl | member
    · exact Nat.le_trans (by omega) (le_arrival ..)
    · exact ih member _

end DDT.Tidy
