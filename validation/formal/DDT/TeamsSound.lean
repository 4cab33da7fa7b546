import DDT.Relaxation
import DDT.Teams

/-!
# The checker's fleet relaxes the instance

Times are rounded down, the two tables of each team have been checked, and each agent is in a team of its twins.
-/
namespace DDT

variable {unit : Rat} {problem : Instance}

/-! ## Rounding down -/

theorem fits_iff_le_div (positive : 0 < unit) {ticks : Nat} {time : Rat} :
    Fits unit ticks time ↔ (ticks : Rat) ≤ time / unit := by
  rw [Fits, ← Rat.not_lt, ← Rat.not_lt, Rat.div_lt_iff positive]

theorem le_wholeTicks (positive : 0 < unit) {ticks : Nat} {time : Rat} (fits : Fits unit ticks time) :
    ticks ≤ wholeTicks unit time := by
  have : (ticks : Int) ≤ (time / unit).floor := Rat.le_floor_iff.2 ((fits_iff_le_div positive).1 fits)
  unfold wholeTicks
  omega

theorem wholeTicks_fits (positive : 0 < unit) {time : Rat} (nonneg : 0 ≤ time) :
    Fits unit (wholeTicks unit time) time := by
  have : 0 ≤ (time / unit).floor := Rat.le_floor_iff.2 ((fits_iff_le_div positive).1 (.zero nonneg))
  rw [fits_iff_le_div positive, wholeTicks, ← Rat.intCast_natCast, Int.toNat_of_nonneg this]
  exact Rat.floor_le _

/-- The floor of a product can be found without reducing the product. -/
theorem floor_mul (x y : Rat) : (x * y).floor = x.num * y.num / (x.den * y.den : Nat) := by
  obtain ⟨common, nonzero, num, den⟩ :=
    Rat.normalize_num_den' (x.num * y.num) (x.den * y.den) (Nat.mul_ne_zero x.den_nz y.den_nz)
  rw [← Rat.mul_def] at num den
  rw [Rat.floor_def, num, den, Int.natCast_mul, Int.mul_ediv_mul_of_pos_left _ _ (by omega)]

theorem Edge.toRide_relaxes (positive : 0 < unit) {speed : Rat} (moves : 0 < speed) {edge : Edge}
    (nonneg : 0 ≤ edge.length) : (edge.toRide (1 / speed / unit)).Relaxes unit speed edge := by
  have time : (edge.toRide (1 / speed / unit)).time = wholeTicks unit (edge.length / speed) := by
    simp only [toRide, ← floor_mul, wholeTicks, Rat.div_def, Rat.one_mul, Rat.mul_assoc]
  exact ⟨rfl, rfl, time ▸ wholeTicks_fits positive (Rat.mul_nonneg nonneg (Rat.le_of_lt (Rat.inv_pos.2 moves)))⟩

/-! ## One team -/

theorem Agent.toTeam_relaxes (positive : 0 < unit) {agent : Agent} {size : Nat} {team : Team}
    (built : agent.toTeam size unit = .ok team) : team.size = size ∧ team.Relaxes unit agent := by
  simp only [toTeam, bind_succeeds, insist_succeeds, pure_succeeds] at built
  obtain ⟨-, ⟨speed, loading, ready, lengths⟩, -, -, -, ⟨atStart, approach⟩, -, ⟨atHome, wayHome⟩, rfl⟩ := built
  refine ⟨rfl, speed, ⟨approach, wayHome, ?free⟩, ?rides, wholeTicks_fits positive loading,
    wholeTicks_fits positive ready, ?range, ?approach_zero, ?wayHome_zero⟩
  case free => cases agent.start <;> simp [timetable]
  case rides => exact fun edge mem => ⟨_, List.mem_map_of_mem mem, Edge.toRide_relaxes positive speed (lengths _ mem)⟩
  case range =>
    intro most hasRange
    obtain ⟨range, isRange, rfl⟩ := Option.map_eq_some_iff.1 hasRange
    exact ⟨range, isRange, fun _ => le_wholeTicks positive⟩
  case approach_zero =>
    intro vertex isStart
    cases fixed : agent.start with
    | none => simp [timetable]
    | some start => exact fixed ▸ isStart start fixed ▸ atStart start fixed
  case wayHome_zero =>
    intro vertex isHome
    cases fixed : agent.home with
    | none => simp [timetable]
    | some home =>
      have ⟨returns, start⟩ : agent.returns ∧ agent.start = some home := by simpa [Agent.home] using fixed
      exact fixed ▸ isHome returns home start ▸ atHome home fixed

/-- To ignore a range only relaxes an agent further. -/
theorem Team.Relaxes.of_withoutRange {team : Team} {agent : Agent} (relaxes : team.Relaxes unit agent.withoutRange) :
    team.Relaxes unit agent :=
  { relaxes with
    range := fun most hasRange => by simpa [Agent.withoutRange] using relaxes.range most hasRange
    wayHome_zero := fun vertex _ => relaxes.wayHome_zero vertex nofun }

theorem eq_head_of_tail {agents : List Agent} (twins : ∀ agent ∈ agents.tail, agent = agents.headD default) :
    ∀ agent ∈ agents, agent = agents.headD default := by
  cases agents with
  | nil => nofun
  | cons first rest => exact List.forall_mem_cons.2 ⟨rfl, twins⟩

theorem Instance.toTeam_relaxes (positive : 0 < unit) {isCounted : Nat → Bool} {members : List Nat} {team : Team}
    (built : problem.toTeam unit isCounted members = .ok team) :
    team.size = members.length ∧ team.Consistent ∧ ∀ a ∈ members, team.Relaxes unit (problem.agent a) := by
  simp only [toTeam, bind_succeeds, insist_succeeds] at built
  obtain ⟨-, twins, built⟩ := built
  obtain ⟨size, relaxes⟩ := Agent.toTeam_relaxes positive built
  refine ⟨size, relaxes.consistent, fun a isMember => ?_⟩
  have twins := eq_head_of_tail twins
  have mem := List.mem_map_of_mem (f := problem.agent) isMember
  by_cases counts : members.any isCounted <;> simp only [counts, Bool.false_eq_true, ↓reduceIte] at twins relaxes
  · exact twins _ mem ▸ relaxes
  · exact .of_withoutRange (twins _ (List.mem_map_of_mem mem) ▸ relaxes)

/-! ## The fleet -/

theorem mapM_succeeds {α β : Type} {step : α → Except String β} {inputs : List α} {outputs : List β}
    (succeeds : inputs.mapM step = .ok outputs) : inputs.map step = outputs.map .ok := by
  induction inputs generalizing outputs with
  | nil => simp_all [pure_succeeds]
  | cons input rest ih =>
    simp only [List.mapM_cons, bind_succeeds, pure_succeeds] at succeeds
    obtain ⟨_, first, _, others, rfl⟩ := succeeds
    simp [first, ih others]

/-- The team in which the certificate lists the agent. -/
def Certificate.teamOf (certificate : Certificate) (agent : Nat) : Nat := certificate.teams.findIdx (agent ∈ ·)

/-- If the teams list each agent, then `teamOf` finds it. -/
theorem Certificate.mem_teamOf {certificate : Certificate} {count a : Nat}
    (listed : certificate.teams.flatten.mergeSort = List.range count) (isAgent : a < count) :
    ∃ isTeam : certificate.teamOf a < certificate.teams.length, a ∈ certificate.teams[certificate.teamOf a] := by
  have mem : a ∈ certificate.teams.flatten := List.mem_mergeSort.1 (listed ▸ List.mem_range.2 isAgent)
  have isTeam : certificate.teamOf a < certificate.teams.length := List.findIdx_lt_length.2 (by simpa using mem)
  exact ⟨isTeam, of_decide_eq_true (List.findIdx_getElem (w := isTeam))⟩

theorem Instance.toFleet_relaxes {certificate : Certificate} {fleet : Fleet} (positive : 0 < certificate.unit)
    (built : problem.toFleet certificate = .ok fleet) :
    fleet.Consistent ∧ fleet.Relaxes certificate.unit problem certificate.teamOf := by
  simp only [toFleet, bind_succeeds, insist_succeeds, pure_succeeds] at built
  obtain ⟨-, ⟨-, listed⟩, teams, built, isFleet⟩ := built
  have built := mapM_succeeds built
  have count : fleet.teams.size = certificate.teams.length := by
    simpa [← isFleet] using (congrArg List.length built).symm
  have each (index : Nat) (isTeam : index < certificate.teams.length) :=
    toTeam_relaxes (problem := problem) (members := certificate.teams[index]) (team := fleet.team index) positive <| by
      have inBounds : index < teams.length := by simpa [← count, ← isFleet] using isTeam
      simpa [← isFleet, Fleet.team, isTeam, inBounds] using congrArg (·[index]?) built
  refine ⟨fun index isTeam => (each index (count ▸ isTeam)).2.1,
    positive, isFleet ▸ rfl, isFleet ▸ rfl, ?is_team, ?team, ?sizes, ?places, ?most_legs⟩
  case is_team => exact fun a isAgent => count ▸ (Certificate.mem_teamOf listed isAgent).1
  case team =>
    intro a isAgent
    obtain ⟨isTeam, isMember⟩ := Certificate.mem_teamOf listed isAgent
    exact (each _ isTeam).2.2 a isMember
  case sizes =>
    intro agents nodup areAgents team isTeam
    rw [(each team (count ▸ isTeam)).1, List.countP_eq_length_filter]
    refine length_le_of_nodup_of_subset (nodup.filter _) fun a mem => ?_
    obtain ⟨isListed, rfl⟩ : a ∈ agents ∧ certificate.teamOf a = team := by simpa using mem
    exact (Certificate.mem_teamOf listed (areAgents a isListed)).2
  case places =>
    subst isFleet
    cases problem.handoverPlaces <;> simp [Fleet.mayPickUp]
  case most_legs =>
    subst isFleet
    cases limit : problem.maxHandovers <;> simp +contextual [mostLegs, limit, Nat.le_min]

end DDT
