import DDT.Rules.Seats

/-!
# Finding a label that covers a state

The index only proposes a label, which is then checked. So nothing is proved of it.
-/
namespace DDT.Rules

/-- The label is no later, has travelled no more, and has all the state's free seats. -/
def covers (label state : Label) : Bool :=
  label.time ≤ state.time && label.travel ≤ state.travel && isSubset state.free label.free

/-- The positions of the bits that are set. -/
private partial def positions (bits : Nat) : Array Nat := go 0 bits #[]
where
  go (first bits : Nat) (found : Array Nat) : Array Nat :=
    if bits == 0 then found else go (first + wordSize) (bits >>> wordSize) (inWord first (bits % wordLimit) found)
  inWord (position word : Nat) (found : Array Nat) : Array Nat :=
    if word == 0 then found else inWord (position + 1) (word / 2) (if word % 2 == 1 then found.push position else found)

/-- A hash of all the bits. Lean's own takes only the lowest 64. -/
private def digest (bits : Nat) : Nat := bits % 4294967291

/-- An index of the labels at one node, which come with the soonest first. -/
structure Covers where
  /-- By the digest of a set of seats, the places of the labels that have just those, with the soonest first. -/
  withSeats : Std.HashMap Nat (List Nat) := {}
  /-- The seats that some labels have and others lack. -/
  differing : Nat := 0
  /-- For each block of `wordSize` labels and each of those seats, a bit for each label that has it. -/
  holders : Thunk (Array (Array Nat)) := .pure #[]
deriving Inhabited

namespace Covers

/-- Up to so many labels are simply tried in turn. -/
private def few : Nat := 8

private def holdersIn (block : Array Label) (differing : Nat) : Array Nat := Id.run do
  let mut holders := Array.replicate (differing.log2 + 1) 0
  let mut bit := 1
  for label in block do
    for seat in positions (label.free &&& differing) do
      holders := holders.modify seat (· ||| bit)
    bit := 2 * bit
  return holders

partial def of (labels : Array Label) : Covers := Id.run do
  if labels.size ≤ few then return {}
  let mut withSeats : Std.HashMap Nat (List Nat) := {}
  let mut differing := 0
  for place in (List.range labels.size).reverse do
    let free := labels[place]!.free
    withSeats := withSeats.alter (digest free) fun later => some (place :: later.getD [])
    differing := differing ||| (free ^^^ labels[0]!.free)
  let holders := Thunk.mk fun _ => (Array.range ((labels.size - 1) / wordSize + 1)).map fun block =>
    holdersIn (labels.extract (block * wordSize) ((block + 1) * wordSize)) differing
  return { withSeats, differing, holders }

/-- The number of labels that are no later than that time, if it is between `low` and `high`. -/
private partial def countUpTo (labels : Array Label) (time low high : Nat) : Nat :=
  if low ≥ high then low else
  let middle := (low + high) / 2
  if labels[middle]!.time ≤ time then countUpTo labels time (middle + 1) high else countUpTo labels time low middle

/-- Those of the candidates in a block that have the seats from the `next` on. -/
private partial def having (holders seats : Array Nat) (next candidates : Nat) : Nat :=
  if candidates == 0 || next ≥ seats.size then candidates
  else having holders seats (next + 1) (candidates &&& holders[seats[next]!]!)

/-- The place of a label that covers the state, if there is one. -/
partial def find (index : Covers) (labels : Array Label) (state : Label) : Option Nat := Id.run do
  if labels.size ≤ few then return labels.findIdx? (covers · state)
  if let some place := (index.withSeats.getD (digest state.free) []).find? (covers labels[·]! state) then
    return some place
  let seats := positions (state.free &&& index.differing)
  let holders := index.holders.get
  let everyLabel := wordLimit - 1
  let mut block := (countUpTo labels state.time 0 labels.size + wordSize - 1) / wordSize
  while block > 0 do
    block := block - 1
    let mut candidates := having holders[block]! seats 0 everyLabel
    let mut place := block * wordSize
    while candidates != 0 && place < labels.size do
      if candidates % 2 == 1 && covers labels[place]! state then return some place
      candidates := candidates / 2
      place := place + 1
  return none

end Covers

end DDT.Rules
