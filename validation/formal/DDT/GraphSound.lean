import DDT.Tidy.Kept
import DDT.Tidy.Longest

/-!
# The graph holds a route if a relay delivers in time

The argument is in the folder `Tidy`, in this order:

* `Completes` and `Least` choose a relay that no exchange can make lighter.
* `Loops` and `Handovers` are the exchanges.
* `Stops` and `Pruning` show that the useful stops and the backward rides spare that relay.
* `Longest` bounds its time.
* `AsRoute` writes it as a route, and `Kept` finds the route's arcs in the graph.
-/
namespace DDT
open Tidy

/-- Some route keeps to the arcs if a relay delivers by `latest`. Any relay will do if `latest` is `longest` or more. -/
theorem Fleet.route_of_relay {fleet : Fleet} {hops : List Hop} {time : Nat} {levels : Option (Nat → Nat)} {latest : Int}
    {arcs : List Arc} (consistent : fleet.Consistent) (delivers : fleet.Delivers hops time)
    (in_time : (time : Int) ≤ latest ∨ (fleet.longest : Int) ≤ latest) (built : fleet.arcs levels latest = .ok arcs) :
    ¬ fleet.HasNoRoute arcs latest := by
  obtain ⟨best, least, most_legs⟩ := exists_least consistent delivers
  have by_time := (completes_iff.1 least.completes).2.2
  have by_longest := least.le_longest
  have route : fleet.IsRoute (routeOf fleet best) latest := least.isRoute most_legs (by omega)
  refine fun no_route => no_route _ route fun arc member => ?_
  unfold Fleet.arcs at built
  cases passes : pruning fleet levels <;> rw [passes] at built <;> cases built
  obtain ⟨team, is_team, kept⟩ := least.route_kept (pruning_sound passes) arc member
  have early := ready_add_time_le_arrival member 0
  have := route.in_time
  exact List.mem_flatMap.2 ⟨team, List.mem_range.2 is_team, List.mem_filter.2 ⟨kept, decide_eq_true (by omega)⟩⟩

end DDT
