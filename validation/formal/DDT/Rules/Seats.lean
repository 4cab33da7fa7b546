import DDT.Rules.Prices
import DDT.Rules.Search

/-!
# Seats

Each quota of a step has a seat for each of its legs. A seat is a bit, and a set of seats is a number. A boarding takes
the lowest free seat of each quota that it counts for. So the rest of a route needs the highest ones.
-/
namespace DDT.Rules

def isSubset (some all : Nat) : Bool := some &&& all == some

def lowestBit (bits : Nat) : Nat := bits ^^^ (bits &&& (bits - 1))

def Quota.seats (quota : Quota) : Nat := (2 ^ quota.size - 1) <<< quota.first

def unionOf (sets : List Nat) : Nat := sets.foldl (· ||| ·) 0

/-- For each team, the seats of each of these quotas that its boarding counts for. -/
def seatsByTeam (fleet : Fleet) (quotas : List Quota) : Array (List Nat) :=
  .ofFn fun team : Fin fleet.teams.size => (quotas.filter (·.isFor team)).map (·.seats)

/-- The seats that are free after a boarding that counts for those quotas, or `none` if one is used up. -/
def afterBoarding (free : Nat) : List Nat → Option Nat
  | [] => some free
  | seats :: others =>
    let vacant := free &&& seats
    if vacant = 0 then none else (afterBoarding free others).map (· ^^^ lowestBit vacant)

/-- The seats that are needed with one more boarding that counts for those quotas, or `none` if one is too small. -/
def beforeBoarding (needed : Nat) : List Nat → Option Nat
  | [] => some needed
  | seats :: others =>
    let vacant := seats ^^^ (seats &&& needed)
    if vacant = 0 then none else (beforeBoarding needed others).map (· ||| 1 <<< vacant.log2)

/-- The price of each seat, from the lowest up. -/
def seatPrices (quotas : List Quota) : List Nat := quotas.flatMap fun quota => .replicate quota.size quota.price

/-- The sum of the prices of the free seats. -/
def priceOfSeats : List Nat → Nat → Nat
  | [], _ => 0
  | price :: higher, free => if free = 0 then 0 else free % 2 * price + priceOfSeats higher (free / 2)

/-- So many bits fit in a machine word. -/
def wordSize : Nat := 60

/-- If this were inlined, the compiled program would read its digits anew at each use. -/
@[noinline] def wordLimit : Nat := 2 ^ wordSize

/-- The same sum as `priceOfSeats`. It takes a word of seats at a time, and so is much quicker. -/
def worth (prices : List Nat) (free : Nat) : Nat :=
  if free < wordLimit then priceOfSeats prices free
  else priceOfSeats prices (free % wordLimit) + worth (prices.drop wordSize) (free / wordLimit)
decreasing_by simp only [wordLimit, wordSize] at *; omega

/-- The table has, for each node, at least the seats of the quotas that some way onward boards. -/
def isReach (taken : Array (List Nat)) (edges : List Edge) (reach : Array Nat) : Bool :=
  edges.all fun edge =>
    let here := reach.getD edge.tail 0
    isSubset (reach.getD edge.head 0) here && (!edge.arc.boards || (taken.getD edge.arc.team []).all (isSubset · here))

/-- The least such table. Each round passes the seats that are new at a node back along the edges into it. -/
partial def searchReach (count : Nat) (taken : Array (List Nat)) (edges : List Edge) : Array Nat := Id.run do
  let entering := edgesBy count (·.head) edges
  let mut reach := Array.replicate count 0
  for edge in edges do
    if edge.arc.boards then
      reach := reach.modify edge.tail (· ||| unionOf taken[edge.arc.team]!)
  let mut queue := Array.range count
  let mut isWaiting := Array.replicate count true
  while !queue.isEmpty do
    let round := queue
    queue := #[]
    for head in round do
      isWaiting := isWaiting.set! head false
      let seats := reach[head]!
      for edge in entering[head]! do
        if !isSubset seats reach[edge.tail]! then
          reach := reach.modify edge.tail (· ||| seats)
          if !isWaiting[edge.tail]! then
            isWaiting := isWaiting.set! edge.tail true
            queue := queue.push edge.tail
  return reach

end DDT.Rules
