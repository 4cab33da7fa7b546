import DDT.Graph
import DDT.Tidy.Loops

/-!
# A least relay, written as arcs, is a route

Each hop is a ride. A boarding goes before the first ride of a leg, and an alighting after its last.
-/
namespace DDT.Tidy

variable {fleet : Fleet} {limit : Nat} {now : Progress} {hop : Hop} {hops rest : List Hop}

/-- The arcs from the ride of a hop onward, given the hops that follow it. -/
def arcsFrom (fleet : Fleet) (hop : Hop) : List Hop → List Arc
  | [] => [rideArc fleet hop.team hop.ride, alightingArc fleet hop.team hop.ride.head]
  | next :: rest =>
    if next.boards then
      rideArc fleet hop.team hop.ride :: alightingArc fleet hop.team hop.ride.head ::
        boardingArc fleet next.team hop.ride.head :: arcsFrom fleet next rest
    else rideArc fleet hop.team hop.ride :: arcsFrom fleet next rest

/-- The arcs of a whole relay. -/
def routeOf (fleet : Fleet) : List Hop → List Arc
  | [] => []
  | hop :: rest => boardingArc fleet hop.team fleet.source :: arcsFrom fleet hop rest

/-! ## The range -/

/-- `Team.Lasts` for the rest of a leg, after a travel of `spent`. -/
def LastsAfter (team : Team) (spent : Nat) (leg : List Arc) : Prop :=
  match team.range with
  | none => travelOf leg = 0
  | some range =>
    spent + travelOf leg ≤ range ∧
    (∀ arc ∈ leg, arc.boards = false → arc.alights = false → arc.travel = arc.time) ∧
    (∀ before arc later, leg = before ++ arc :: later → arc.boards = false →
      team.approach arc.tail ≤ spent + travelOf before)

theorem LastsAfter.lasts {team : Team} {leg : List Arc} (lasts : LastsAfter team 0 leg) : team.Lasts leg := by
  cases range : team.range <;> simpa [LastsAfter, Team.Lasts, range] using lasts

theorem LastsAfter.nil {team : Team} {spent : Nat} (in_range : ∀ range, team.range = some range → spent ≤ range) :
    LastsAfter team spent [] := by
  cases range : team.range <;> simp [LastsAfter, range, travelOf, in_range]

/-- An arc that stands for a time on the move can be put in front. -/
theorem LastsAfter.cons {team : Team} {spent time : Nat} {arc : Arc} {leg : List Arc}
    (lasts : LastsAfter team (spent + time) leg) (travel : arc.travel = counted team time)
    (ride : arc.boards = false → arc.alights = false → time = arc.time)
    (approached : arc.boards = false → team.approach arc.tail ≤ spent) : LastsAfter team spent (arc :: leg) := by
  have sum (arcs : List Arc) : travelOf (arc :: arcs) = counted team time + travelOf arcs := by simp [travelOf, travel]
  cases range : team.range with
  | none => simpa [LastsAfter, range, sum, counted] using lasts
  | some _ =>
    simp only [counted, range, Option.isSome_some, if_true] at sum travel
    simp only [LastsAfter, range] at lasts ⊢
    refine ⟨by rw [sum]; omega, List.forall_mem_cons.2 ⟨travel ▸ ride, lasts.2.1⟩, fun before _ later split => ?_⟩
    cases before with
    | nil => cases split; exact approached
    | cons _ before => cases split; rw [sum, ← Nat.add_assoc]; exact lasts.2.2 before _ later rfl

/-- The carrier's travel when the ride of that hop begins. -/
def travelBefore (fleet : Fleet) (now : Progress) (hop : Hop) : Nat :=
  if hop.boards then (fleet.team hop.team).approach now.vertex else now.travel

theorem Least.approach_le_travelBefore (least : Least fleet limit now (hop :: rest)) :
    (fleet.team hop.team).approach hop.ride.tail ≤ travelBefore fleet now hop := by
  rw [least.allows.from_here, travelBefore]
  cases boards : hop.boards
  · exact (least.reachable _ (least.allows.rides_on boards)).1
  · exact Nat.le_refl _

/-! ## The legs -/

/-- The arcs from the ride of a hop onward are the rest of its leg, and then whole legs to the target. -/
def Continues (fleet : Fleet) (now : Progress) (hop : Hop) (rest : List Hop) (arcs : List Arc) : Prop :=
  ∃ leg later, ∃ last ∈ hop :: rest, arcs = leg ++ later ∧ Riding hop.team now.vertex last.ride.head leg ∧
    LastsAfter (fleet.team hop.team) (travelBefore fleet now hop) leg ∧ fleet.Legs last.ride.head fleet.target later

/-- With its boarding in front, the rest of a leg is a whole one. It ends elsewhere, as the relay never returns. -/
theorem Continues.legs {arcs : List Arc} (continues : Continues fleet now hop rest arcs)
    (least : Least fleet limit now (hop :: rest)) (boards : hop.boards = true) :
    fleet.Legs now.vertex fleet.target (boardingArc fleet hop.team now.vertex :: arcs) := by
  obtain ⟨leg, later, last, member, rfl, riding, lasts, legs⟩ := continues
  have elsewhere := least.never_returns (.inr (least.allows.at_place boards)) last member
  refine .cons (leg := _ :: leg) least.allows.is_team elsewhere.symm (.ridden ⟨rfl, rfl, rfl, rfl, rfl⟩ riding) ?_ legs
  exact LastsAfter.lasts (.cons (by simpa [travelBefore, boards] using lasts) rfl nofun nofun)

/-- A leg may end after any hop, as the hop is allowed only if the way home is in range. -/
theorem Least.continues_by_alighting {later : List Arc} (least : Least fleet limit now (hop :: rest))
    (legs : fleet.Legs hop.ride.head fleet.target later) :
    Continues fleet now hop rest
      (rideArc fleet hop.team hop.ride :: alightingArc fleet hop.team hop.ride.head :: later) := by
  refine ⟨[_, _], later, hop, List.mem_cons_self, rfl,
    .last ⟨rfl, least.allows.from_here, rfl, rfl, rfl⟩ ⟨rfl, rfl, rfl, rfl, rfl⟩, ?_, legs⟩
  refine .cons (time := hop.ride.time) ?_ rfl (fun _ _ => rfl) fun _ => least.approach_le_travelBefore
  exact .cons (.nil least.allows.in_range) rfl nofun fun _ => (least.tail.reachable _ rfl).1

theorem Least.continues (least : Least fleet limit now (hop :: rest)) :
    Continues fleet now hop rest (arcsFrom fleet hop rest) := by
  induction rest generalizing now hop with
  | nil => exact least.continues_by_alighting (least.tail.completes.1 ▸ .nil)
  | cons next rest ih =>
    cases boards : next.boards <;> simp only [arcsFrom, boards, if_true, Bool.false_eq_true, if_false]
    · obtain ⟨leg, later, last, member, split, riding, lasts, legs⟩ := ih least.tail
      have same : hop.team = next.team := Option.some.inj (least.tail.allows.rides_on boards)
      rw [← same] at riding lasts
      refine ⟨rideArc fleet hop.team hop.ride :: leg, later, last, List.mem_cons_of_mem _ member, by rw [split]; rfl,
        .more ⟨rfl, least.allows.from_here, rfl, rfl, rfl⟩ riding, ?_, legs⟩
      refine .cons (time := hop.ride.time) ?_ rfl (fun _ _ => rfl) fun _ => least.approach_le_travelBefore
      simpa [travelBefore, boards, Fleet.after] using lasts
    · exact least.continues_by_alighting ((ih least.tail).legs least.tail boards)

/-! ## The time -/

theorem arrival_cons {time : Nat} {arc : Arc} {arcs : List Arc} :
    arrival time (arc :: arcs) = arrival (max time arc.ready + arc.time) arcs := rfl

/-- The `ready` of a ride never delays the relay, as its carrier has come from its start and has loaded. -/
theorem Least.arrival_eq {time : Nat} (least : Least fleet limit now (hop :: rest))
    (departs : time + hop.ride.time = (fleet.after now hop).time) :
    arrival time (arcsFrom fleet hop rest) = (fleet.finish now (hop :: rest)).time := by
  induction rest generalizing now hop time
  all_goals
    have rides : max time (rideArc fleet hop.team hop.ride).ready + (rideArc fleet hop.team hop.ride).time =
        (fleet.after now hop).time := by
      have loaded := fun boards => (least.reachable _ (least.allows.rides_on boards)).2
      cases boards : hop.boards <;> simp [Fleet.after, rideArc, least.allows.from_here, boards] at departs loaded ⊢ <;>
        omega
  case nil => rw [arcsFrom, arrival_cons, rides]; simp [arrival, alightingArc]
  case cons next rest ih =>
    cases boards : next.boards <;>
      simp only [arcsFrom, boards, if_true, Bool.false_eq_true, if_false, arrival_cons, rides]
    all_goals exact ih least.tail (by simp [Fleet.after, boards, boardingArc, alightingArc])

/-! ## The counts -/

/-- The boardings among the arcs are those of the later hops. -/
theorem count_boardings (chosen : Nat → Bool) :
    (arcsFrom fleet hop rest).countP (fun arc => arc.boards && chosen arc.team) = (boarded rest).countP chosen := by
  induction rest generalizing hop with
  | nil => simp [arcsFrom, rideArc, alightingArc]
  | cons next rest ih =>
    cases boards : next.boards <;>
      simp [arcsFrom, boarded_cons, boards, rideArc, alightingArc, boardingArc, List.countP_cons, ih]

/-- The arcs that move are the rides of the hops. -/
theorem count_moves (vertex : Nat) : (arcsFrom fleet hop rest).countP (fun arc => arc.moves && arc.head == vertex) =
    (hop :: rest).countP fun hop => hop.ride.head == vertex := by
  unfold Arc.moves
  induction rest generalizing hop with
  | nil => simp [arcsFrom, rideArc, alightingArc, List.countP_cons]
  | cons next rest ih =>
    cases boards : next.boards <;> simp [arcsFrom, boards, rideArc, alightingArc, boardingArc, List.countP_cons, ih]

/-- The package is put down only at the target, or where the next agent picks it up. -/
theorem Least.alights_at_place (least : Least fleet limit now (hop :: rest)) :
    ∀ arc ∈ arcsFrom fleet hop rest, arc.alights = true →
      arc.head = fleet.target ∨ fleet.mayPickUp arc.head = true := by
  induction rest generalizing now hop with
  | nil => simpa [arcsFrom, rideArc, alightingArc] using .inl least.tail.completes.1
  | cons next rest ih =>
    cases boards : next.boards <;> simp [arcsFrom, boards, rideArc, alightingArc, boardingArc]
    · exact ih least.tail
    · exact ⟨.inr (least.tail.allows.at_place boards), ih least.tail⟩

/-- A least relay is a route that arrives when the relay does. -/
theorem Least.isRoute {latest : Int} (least : Least fleet limit fleet.start hops)
    (most_legs : (boarded hops).length ≤ fleet.mostLegs)
    (in_time : ((fleet.finish fleet.start hops).time : Int) ≤ latest) :
    fleet.IsRoute (routeOf fleet hops) latest := by
  cases hops with
  | nil => exact ⟨least.completes.1 ▸ .nil, in_time, by simp [routeOf], by simp [routeOf], nofun⟩
  | cons hop rest =>
    have boards := least.first_boards
    have boardings (chosen : Nat → Bool) :
        (routeOf fleet (hop :: rest)).countP (fun arc => arc.boards && chosen arc.team) =
          (boarded (hop :: rest)).countP chosen := by
      simp [routeOf, List.countP_cons, count_boardings, boarded_cons, boards, boardingArc]
    refine ⟨least.continues.legs least boards, ?_, fun team is_team => ?_, ?_, fun stop member alights => ?_⟩
    · rwa [routeOf, arrival_cons, least.arrival_eq (by simp [Fleet.after, Fleet.start, boards, boardingArc])]
    · exact boardings (· == team) ▸ least.staffed team is_team
    · exact Nat.le_trans (Nat.le_of_eq (by simpa using boardings fun _ => true)) most_legs
    · rcases List.mem_cons.1 member with rfl | member
      · cases alights
      · rw [routeOf, List.countP_cons_of_neg (by simp [boardingArc, Arc.moves]), count_moves]
        exact least.comes_once (least.alights_at_place stop member alights)

end DDT.Tidy
