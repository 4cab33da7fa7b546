import DDT.Rules.Case

/-!
# Prices

A path pays a price for each boarding, and for each tick of a range. A route cannot pay more than the *refund*, which is
for all agents and all of their ranges. So its time is at least its priced length less the refund.
-/
namespace DDT.Rules

/-- At most `size` legs are by that team or, where it is `none`, by any. Its seats are the bits from `first` up. -/
structure Quota where
  team : Option Nat
  size : Nat
  price : Nat
  first : Nat

def Quota.isFor (quota : Quota) (team : Nat) : Bool := quota.team.all (· == team)

def quotaSize (fleet : Fleet) : Option Nat → Nat
  | none => fleet.mostLegs
  | some team => (fleet.team team).size

/-- The quotas of a step's prices, with their seats one after another. -/
def quotasFrom (fleet : Fleet) (perUnit first : Nat) : List (Option Nat × Nat) → List Quota
  | [] => []
  | (team, price) :: rest =>
    let size := quotaSize fleet team
    { team, size, price := price * perUnit, first } :: quotasFrom fleet perUnit (first + size) rest

/-- For each key below `count`, the sum of the values of the items with that key. -/
@[inline] def tally {α : Type} (count : Nat) (key value : α → Nat) (items : List α) : Array Nat :=
  items.foldl (fun sums item => sums.modify (key item) (· + value item)) (Array.replicate count 0)

/-- The range of a team, or 0 if it has none, as its arcs then count no travel. -/
def rangeOf (fleet : Fleet) (team : Nat) : Nat := (fleet.team team).range.getD 0

/-- The prices of one step. They count in a unit so fine that a tick and the step's own unit are both whole. -/
structure PriceList where
  perTick : Nat
  quotas : List Quota
  /-- The price of any boarding is at 0, and the further price for a team is at its number plus 1. -/
  ofBoarding : Array Nat
  ofTravel : Array Nat
  refund : Nat

def PriceList.of (fleet : Fleet) (tariff : Tariff) : PriceList :=
  let quotas := quotasFrom fleet tariff.perUnit 0 tariff.prices
  let forSeats := quotas.map fun quota => quota.price * quota.size
  let forRanges := tariff.rangePrices.map fun pair =>
    pair.2 * tariff.perUnit * ((fleet.team pair.1).size * rangeOf fleet pair.1)
  { perTick := tariff.perTick
    quotas
    ofBoarding := tally (fleet.teams.size + 1) (·.team.elim 0 (· + 1)) (·.price) quotas
    ofTravel := tally fleet.teams.size (·.1) (·.2 * tariff.perUnit) tariff.rangePrices
    refund := forSeats.sum + forRanges.sum }

def requireOnePriceEach (tariff : Tariff) : Except String Unit :=
  require ((Std.HashSet.ofList (tariff.prices.map (·.1))).size == tariff.prices.length) "a team has two prices"

namespace PriceList

/-- What an arc pays for boarding. -/
def fare (prices : PriceList) (arc : Arc) : Nat :=
  if arc.boards then prices.ofBoarding.getD 0 0 + prices.ofBoarding.getD (arc.team + 1) 0 else 0

/-- The priced length of an arc. -/
def weight (prices : PriceList) (arc : Arc) : Nat :=
  arc.time * prices.perTick + prices.fare arc + arc.travel * prices.ofTravel.getD arc.team 0

/-- The most that the priced length of a route can be. -/
def budget (prices : PriceList) (latest : Int) : Int := latest * prices.perTick + prices.refund

end PriceList

end DDT.Rules
