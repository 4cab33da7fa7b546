import DDT.Relaxation

/-!
# One leg for each agent is enough

A feasible schedule, in which agents may carry many times, gives a relay that is no slower. The proof follows the moves.
For each agent that has ever carried, it keeps a relay that ends with that agent where it now is, as if it had kept the
package since its first pickup. For the package, it keeps the relay that its last carrier had when it last carried.
An agent boards only at its first pickup, and so only once in each of these relays.
-/
namespace DDT

variable {fleet : Fleet} {unit : Rat} {problem : Instance} {teamOf : Nat → Nat}

/-! ## Relays that grow at the end -/

theorem Fleet.carries_concat {now : Progress} {hops : List Hop} {hop : Hop} (carries : fleet.Carries now hops)
    (allows : fleet.Allows (fleet.finish now hops) hop) : fleet.Carries now (hops ++ [hop]) := by
  induction hops generalizing now with
  | nil => exact ⟨allows, trivial⟩
  | cons first rest ih => exact ⟨carries.1, ih carries.2 allows⟩

/-- Some relay gets that far, and each of its boardings has an entry of its own in `teams`. -/
def Fleet.GetsTo (fleet : Fleet) (teams : List Nat) (progress : Progress) : Prop :=
  ∃ hops, fleet.Carries fleet.start hops ∧ fleet.finish fleet.start hops = progress ∧
    ((hops.filter (·.boards)).map (·.team)).Sublist teams

theorem Fleet.GetsTo.with_spare {teams : List Nat} {progress : Progress} (h : fleet.GetsTo teams progress)
    (spare : List Nat) : fleet.GetsTo (teams ++ spare) progress :=
  let ⟨hops, carries, finish, boarded⟩ := h
  ⟨hops, carries, finish, boarded.trans (List.sublist_append_left ..)⟩

theorem Fleet.GetsTo.hop {teams : List Nat} {progress : Progress} {hop : Hop} (h : fleet.GetsTo teams progress)
    (allows : fleet.Allows progress hop) :
    fleet.GetsTo (if hop.boards then teams ++ [hop.team] else teams) (fleet.after progress hop) := by
  obtain ⟨hops, carries, rfl, boarded⟩ := h
  refine ⟨hops ++ [hop], carries_concat carries allows, by simp [finish], ?_⟩
  cases boards : hop.boards <;> simpa [boards] using boarded

/-! ## Looking ahead: every agent can still get home -/

theorem Instance.after_mover (now : Situation) (move : Move) :
    (problem.after now move).agent move.agent =
      { vertex := move.edge.head
        since := move.departure + move.edge.length / (problem.agent move.agent).speed
        travelled := (now.agent move.agent).travelled + move.edge.length } := by
  simp [after]

theorem Instance.after_other (now : Situation) {move : Move} {a : Nat} (other : a ≠ move.agent) :
    (problem.after now move).agent a = now.agent a := by
  simp [after, other]

/-- Whatever ticks stand for the agent's travel so far, they leave its team the range for the way home. -/
def Team.CanGetHome (team : Team) (unit speed : Rat) (state : AgentState) : Prop :=
  ∀ travel, Fits unit travel (state.travelled / speed) →
    ∀ range, team.range = some range → travel + team.wayHome state.vertex ≤ range

def Fleet.AllCanGetHome (fleet : Fleet) (unit : Rat) (problem : Instance) (teamOf : Nat → Nat) (now : Situation) :=
  ∀ a < problem.agents.size, (fleet.team (teamOf a)).CanGetHome unit (problem.agent a).speed (now.agent a)

/-- Travel grows by a ride as the length grows by its edge. -/
theorem Ride.Relaxes.add_travel {ride : Ride} {speed length : Rat} {edge : Edge} {travel : Nat}
    (relaxes : ride.Relaxes unit speed edge) (fits : Fits unit travel (length / speed)) :
    Fits unit (travel + ride.time) ((length + edge.length) / speed) := by
  simpa only [Rat.div_def, Rat.add_mul] using fits.add relaxes.fits

/-- At the end of a feasible schedule, each agent is within its range, and at home if it has to be. -/
theorem Fleet.Relaxes.canGetHome_atLast (relaxes : fleet.Relaxes unit problem teamOf) {schedule : Schedule}
    (feasible : problem.Feasible schedule) : fleet.AllCanGetHome unit problem teamOf (problem.atLast schedule) := by
  intro a isAgent travel fits most hasRange
  have team := relaxes.team a isAgent
  obtain ⟨starts, inRange, returns⟩ := feasible.2.2.2 a isAgent
  obtain ⟨range, isRange, le_most⟩ := team.range most hasRange
  rw [team.wayHome_zero _ fun must start isStart => (returns must).trans (starts start isStart)]
  exact le_most travel <| fits.longer <|
    Rat.mul_le_mul_of_nonneg_right (inRange range isRange) (Rat.le_of_lt (Rat.inv_pos.2 team.speed_pos))

/-- Who can get home after some moves could do so before them, by the triangle inequality. -/
theorem Fleet.Relaxes.canGetHome_before (relaxes : fleet.Relaxes unit problem teamOf) {now : Situation}
    {moves : List Move} (allowed : problem.AllowsAll now moves)
    (later : fleet.AllCanGetHome unit problem teamOf (moves.foldl problem.after now)) :
    fleet.AllCanGetHome unit problem teamOf now := by
  induction moves generalizing now with
  | nil => exact later
  | cons move rest ih =>
    intro a isAgent
    have next := ih allowed.2 later a isAgent
    by_cases moves : a = move.agent
    · subst moves
      intro travel fits range hasRange
      obtain ⟨-, inArea, isThere, -⟩ := allowed.1
      have team := relaxes.team _ isAgent
      obtain ⟨ride, isRide, along⟩ := team.rides _ inArea
      rw [Instance.after_mover] at next
      have fromHead := next _ (along.add_travel fits) range hasRange
      have triangle := team.consistent.wayHome_le ride isRide
      simp only [along.tail_eq, along.head_eq, isThere] at *
      omega
    · rwa [Instance.after_other _ moves] at next

/-! ## What is known of one agent -/

/-- An agent that has not carried yet has needed at least its team's approach to get where it is. -/
structure Team.Approaches (team : Team) (unit speed : Rat) (state : AgentState) : Prop where
  time : Fits unit (team.ready + team.approach state.vertex) state.since
  travel : Fits unit (team.approach state.vertex) (state.travelled / speed)

/-- The relay ends where the agent is, with its team as the carrier, no later and with no more travel. -/
structure Progress.Shadows (progress : Progress) (unit speed : Rat) (team : Nat) (state : AgentState) : Prop where
  vertex : progress.vertex = state.vertex
  carrier : progress.carrier = some team
  time : Fits unit progress.time state.since
  travel : Fits unit progress.travel (state.travelled / speed)

section OneMove
variable {now : Situation} {move : Move} {teams : List Nat} {progress : Progress}
variable (relaxes : fleet.Relaxes unit problem teamOf) (allowed : problem.Allows now move)
include relaxes allowed

/-- An agent that has not carried yet moves on. -/
theorem Fleet.Relaxes.approach_on
    (before : (fleet.team (teamOf move.agent)).Approaches unit (problem.agent move.agent).speed
      (now.agent move.agent)) :
    (fleet.team (teamOf move.agent)).Approaches unit (problem.agent move.agent).speed
      ((problem.after now move).agent move.agent) := by
  obtain ⟨isAgent, inArea, isThere, inTime, -⟩ := allowed
  have team := relaxes.team _ isAgent
  obtain ⟨ride, isRide, along⟩ := team.rides _ inArea
  have triangle := team.consistent.approach_le ride isRide
  rw [along.tail_eq, along.head_eq, ← isThere] at triangle
  rw [Instance.after_mover]
  exact {
    time := ((before.time.longer inTime).add along.fits).fewer relaxes.unit_pos (by simp only; omega)
    travel := (along.add_travel before.travel).fewer relaxes.unit_pos triangle }

variable (home : fleet.AllCanGetHome unit problem teamOf (problem.after now move))
include home

/-- An agent that has carried moves on, with or without the package, and its relay rides along. -/
theorem Fleet.Relaxes.ride_on (gets : fleet.GetsTo teams progress)
    (shadows : progress.Shadows unit (problem.agent move.agent).speed (teamOf move.agent) (now.agent move.agent)) :
    ∃ next, fleet.GetsTo teams next ∧ next.Shadows unit (problem.agent move.agent).speed (teamOf move.agent)
      ((problem.after now move).agent move.agent) := by
  obtain ⟨isAgent, inArea, isThere, inTime, -⟩ := allowed
  obtain ⟨ride, isRide, along⟩ := (relaxes.team _ isAgent).rides _ inArea
  have home := home _ isAgent
  rw [Instance.after_mover] at home ⊢
  have travel := along.add_travel shadows.travel
  have allows : fleet.Allows progress ⟨teamOf move.agent, ride, false⟩ := {
    is_team := relaxes.is_team _ isAgent
    in_area := isRide
    from_here := by rw [along.tail_eq, shadows.vertex, isThere]
    at_place := nofun
    rides_on := fun _ => shadows.carrier
    in_range := along.head_eq ▸ home _ travel }
  exact ⟨_, gets.hop allows, along.head_eq, rfl, (shadows.time.longer inTime).add along.fits, travel⟩

/-- An agent takes the package for the first time, and boards the package's relay. -/
theorem Fleet.Relaxes.board (carries : move.carries = true) (takes : now.package.holder ≠ some move.agent)
    (gets : fleet.GetsTo teams progress) (vertex : progress.vertex = now.package.vertex)
    (time : Fits unit progress.time now.package.since)
    (before : (fleet.team (teamOf move.agent)).Approaches unit (problem.agent move.agent).speed
      (now.agent move.agent)) :
    ∃ next, fleet.GetsTo (teams ++ [teamOf move.agent]) next ∧
      next.Shadows unit (problem.agent move.agent).speed (teamOf move.agent)
        ((problem.after now move).agent move.agent) := by
  obtain ⟨isAgent, inArea, isThere, -, package, pickup⟩ := allowed
  obtain ⟨loads, atPlace⟩ := pickup carries takes
  have team := relaxes.team _ isAgent
  obtain ⟨ride, isRide, along⟩ := team.rides _ inArea
  have meet : (now.agent move.agent).vertex = progress.vertex := by rw [isThere, vertex, (package carries).1]
  have home := home _ isAgent
  rw [Instance.after_mover] at home ⊢
  have travel := along.add_travel (meet ▸ before.travel)
  have bothThere := Fits.max (t := max (now.agent move.agent).since now.package.since)
    (time.longer (by grind)) ((meet ▸ before.time).longer (by grind))
  have allows : fleet.Allows progress ⟨teamOf move.agent, ride, true⟩ := {
    is_team := relaxes.is_team _ isAgent
    in_area := isRide
    from_here := by rw [along.tail_eq, ← isThere, meet]
    at_place := fun _ => vertex ▸ relaxes.places _ atPlace
    rides_on := nofun
    in_range := along.head_eq ▸ home _ travel }
  exact ⟨_, gets.hop allows, along.head_eq, rfl, ((bothThere.add team.loading).longer loads).add along.fits, travel⟩

end OneMove

/-! ## What is known of a situation -/

/-- The invariant. `carriers` lists the agents that have carried so far. -/
structure Fleet.Follows (fleet : Fleet) (unit : Rat) (problem : Instance) (teamOf : Nat → Nat) (now : Situation)
    (carriers : List Nat) : Prop where
  nodup : carriers.Nodup
  are_agents : ∀ a ∈ carriers, a < problem.agents.size
  few : carriers.length ≤ now.package.pickups
  holder : ∀ a, now.package.holder = some a → a ∈ carriers
  package : ∃ progress, fleet.GetsTo (carriers.map teamOf) progress ∧
    progress.vertex = now.package.vertex ∧ Fits unit progress.time now.package.since
  carried : ∀ a ∈ carriers, ∃ progress, fleet.GetsTo (carriers.map teamOf) progress ∧
    progress.Shadows unit (problem.agent a).speed (teamOf a) (now.agent a)
  waiting : ∀ a < problem.agents.size, a ∉ carriers →
    (fleet.team (teamOf a)).Approaches unit (problem.agent a).speed (now.agent a)

theorem Fleet.Relaxes.follows_atFirst (relaxes : fleet.Relaxes unit problem teamOf) {schedule : Schedule}
    (feasible : problem.Feasible schedule) : fleet.Follows unit problem teamOf (problem.atFirst schedule) [] where
  nodup := List.nodup_nil
  are_agents := nofun
  few := Nat.le_refl 0
  holder := nofun
  package := ⟨fleet.start, ⟨[], trivial, rfl, .slnil⟩, relaxes.source_eq, .zero Rat.le_refl⟩
  carried := nofun
  waiting a isAgent _ := by
    have team := relaxes.team a isAgent
    have zero := team.approach_zero _ (feasible.2.2.2 a isAgent).1
    constructor <;> simp only [Instance.atFirst, zero]
    · exact team.ready
    · exact .zero (by simp [Rat.div_def])

namespace Fleet.Follows
variable {now : Situation} {move : Move} {carriers : List Nat}
variable (follows : fleet.Follows unit problem teamOf now carriers)
variable (relaxes : fleet.Relaxes unit problem teamOf) (allowed : problem.Allows now move)
include follows relaxes allowed

/-- The invariant outlasts an empty move of an agent that has never carried. -/
theorem after_approach (isNew : move.agent ∉ carriers) (isEmpty : move.carries = false) :
    fleet.Follows unit problem teamOf (problem.after now move) carriers := by
  have same : (problem.after now move).package = now.package := by
    simp [Instance.after, isEmpty, mt (follows.holder _) isNew]
  refine ⟨follows.nodup, follows.are_agents, same ▸ follows.few, same ▸ follows.holder, same ▸ follows.package, ?_, ?_⟩
  · intro a hasCarried
    rw [Instance.after_other _ (ne_of_mem_of_not_mem hasCarried isNew)]
    exact follows.carried a hasCarried
  · intro a isAgent isWaiting
    by_cases moves : a = move.agent
    · subst moves
      exact relaxes.approach_on allowed (follows.waiting _ isAgent isNew)
    · rw [Instance.after_other _ moves]
      exact follows.waiting a isAgent isWaiting

variable (home : fleet.AllCanGetHome unit problem teamOf (problem.after now move))
include home

/-- It outlasts any move of an agent that has carried. If that agent carries now, its relay becomes the package's. -/
theorem after_carrier (hasCarried : move.agent ∈ carriers) :
    fleet.Follows unit problem teamOf (problem.after now move) carriers := by
  obtain ⟨_, gets, shadows⟩ := follows.carried _ hasCarried
  obtain ⟨next, gets, shadows⟩ := relaxes.ride_on allowed home gets shadows
  refine ⟨follows.nodup, follows.are_agents, ?few, ?holder, ?package, ?carried, ?waiting⟩
  case few => have := follows.few; grind [Instance.after]
  case holder => have := follows.holder; grind [Instance.after]
  case package =>
    rw [Instance.after_mover] at shadows
    simp only [Instance.after]
    split
    · exact ⟨next, gets, shadows.vertex, shadows.time⟩
    · split <;> exact follows.package
  case carried =>
    intro a isCarrier
    by_cases moves : a = move.agent
    · subst moves
      exact ⟨next, gets, shadows⟩
    · rw [Instance.after_other _ moves]
      exact follows.carried a isCarrier
  case waiting =>
    intro a isAgent isWaiting
    rw [Instance.after_other _ (ne_of_mem_of_not_mem hasCarried isWaiting).symm]
    exact follows.waiting a isAgent isWaiting

/-- It outlasts an agent's first pickup, which adds that agent to the carriers. -/
theorem after_first_pickup (isNew : move.agent ∉ carriers) (carries : move.carries = true) :
    fleet.Follows unit problem teamOf (problem.after now move) (carriers ++ [move.agent]) := by
  have isAgent := allowed.1
  have takes := mt (follows.holder _) isNew
  obtain ⟨_, gets, vertex, time⟩ := follows.package
  obtain ⟨next, gets, shadows⟩ :=
    relaxes.board allowed home carries takes gets vertex time (follows.waiting _ isAgent isNew)
  refine ⟨?nodup, ?are_agents, ?few, ?holder, ?package, ?carried, ?waiting⟩
  case nodup => have := follows.nodup; grind
  case are_agents => have := follows.are_agents; grind
  case few => simpa [Instance.after, carries, takes] using follows.few
  case holder => simp [Instance.after, carries]
  case package =>
    rw [Instance.after_mover] at shadows
    simp only [Instance.after, carries, List.map_append]
    exact ⟨next, gets, shadows.vertex, shadows.time⟩
  case carried =>
    intro a isCarrier
    rw [List.map_append, List.map_singleton]
    by_cases moves : a = move.agent
    · subst moves
      exact ⟨next, gets, shadows⟩
    · obtain ⟨own, gets, shadows⟩ := follows.carried a (by simpa [moves] using isCarrier)
      rw [Instance.after_other _ moves]
      exact ⟨own, gets.with_spare _, shadows⟩
  case waiting =>
    intro a isAgent isWaiting
    rw [List.mem_append, List.mem_singleton, not_or] at isWaiting
    rw [Instance.after_other _ isWaiting.2]
    exact follows.waiting a isAgent isWaiting.1

end Fleet.Follows

/-- The invariant outlasts any moves after which every agent can get home. -/
theorem Fleet.Follows.after_all {now : Situation} {moves : List Move} {carriers : List Nat}
    (follows : fleet.Follows unit problem teamOf now carriers) (relaxes : fleet.Relaxes unit problem teamOf)
    (allowed : problem.AllowsAll now moves)
    (home : fleet.AllCanGetHome unit problem teamOf (moves.foldl problem.after now)) :
    ∃ carriers, fleet.Follows unit problem teamOf (moves.foldl problem.after now) carriers := by
  induction moves generalizing now carriers with
  | nil => exact ⟨carriers, follows⟩
  | cons move rest ih =>
    have homeNext := relaxes.canGetHome_before allowed.2 home
    by_cases hasCarried : move.agent ∈ carriers
    · exact ih (follows.after_carrier relaxes allowed.1 homeNext hasCarried) allowed.2 home
    · cases carries : move.carries
      · exact ih (follows.after_approach relaxes allowed.1 hasCarried carries) allowed.2 home
      · exact ih (follows.after_first_pickup relaxes allowed.1 homeNext hasCarried carries) allowed.2 home

/-- A feasible schedule gives a relay that is no slower: the package's relay after the last move. -/
theorem Fleet.Relaxes.relay_of_schedule (relaxes : fleet.Relaxes unit problem teamOf) {schedule : Schedule}
    (feasible : problem.Feasible schedule) :
    ∃ hops time, fleet.Delivers hops time ∧ Fits unit time (problem.deliveryTime schedule) := by
  obtain ⟨carriers, follows⟩ :=
    (relaxes.follows_atFirst feasible).after_all relaxes feasible.1 (relaxes.canGetHome_atLast feasible)
  obtain ⟨-, atTarget, handovers, -⟩ := feasible
  obtain ⟨_, ⟨hops, carries, rfl, boarded⟩, vertex, time⟩ := follows.package
  refine ⟨hops, _, ⟨carries, ?at_target, Nat.le_refl _, ?team_sizes, ?most_legs⟩, time⟩
  case at_target => exact vertex.trans (atTarget.trans relaxes.target_eq.symm)
  case team_sizes =>
    intro team isTeam
    refine Nat.le_trans ?_ (relaxes.sizes carriers follows.nodup follows.are_agents team isTeam)
    simpa [List.countP_filter, Function.comp_def, Bool.and_comm] using boarded.countP_le (p := (· == team))
  case most_legs =>
    have fewAgents : carriers.length ≤ problem.agents.size := by
      simpa using length_le_of_nodup_of_subset follows.nodup fun a mem => List.mem_range.2 (follows.are_agents a mem)
    have fewLegs := relaxes.most_legs _ fewAgents fun most isMost => Nat.le_trans follows.few (handovers most isMost)
    refine Nat.le_trans ?_ fewLegs
    simpa [List.countP_eq_length_filter] using boarded.length_le

end DDT
