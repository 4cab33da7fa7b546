import DDT.Feasibility

/-!
# The statement is not empty

Schedules that are feasible, and broken ones that are not, on the instance of the paper's first figure
(examples/figure.json). Lean's kernel works out each answer from the definitions in `Problem.lean`.
-/
namespace DDT.Examples

def s := 0
def u1 := 1
def u2 := 2
def u3 := 3
def u4 := 4
def t := 5

def blue := 0
def green := 1
def purple := 2
def red := 3

def bothWays (edges : List Edge) : List Edge := edges ++ edges.map fun edge => ⟨edge.head, edge.tail, edge.length⟩

def figure : Instance where
  source := s
  target := t
  agents := #[
    { speed := 1, area := bothWays [⟨s, u1, 1⟩, ⟨u1, u4, 8⟩, ⟨u4, t, 10⟩, ⟨s, t, 10⟩] },
    { speed := 1, area := bothWays [⟨u1, u3, 2⟩, ⟨u3, u4, 1⟩, ⟨u1, u4, 8⟩] },
    { speed := 2, area := bothWays [⟨u1, u2, 2⟩, ⟨u2, u3, 3⟩] },
    { speed := 10, area := bothWays [⟨u4, t, 10⟩] }]

/-- The figure, with one agent changed. -/
def figureWith (agent : Nat) (change : Agent → Agent) : Instance :=
  { figure with agents := figure.agents.set! agent (change (figure.agent agent)) }

def carry (agent : Nat) (edge : Edge) (departure : Rat) : Move := { agent, edge, departure, carries := true }
def empty (agent : Nat) (edge : Edge) (departure : Rat) : Move := { agent, edge, departure, carries := false }

/-- Blue begins at `s`, green and purple at `u1`, and red at `u4` unless another vertex is given. -/
def schedule (moves : List Move) (redStart := u4) : Schedule := { start := ([s, u1, u1, redStart][·]!), moves }

def toU1 := [carry blue ⟨s, u1, 1⟩ 0]
def toU4 := toU1 ++ [carry green ⟨u1, u3, 2⟩ 1, carry green ⟨u3, u4, 1⟩ 3]
def best := toU4 ++ [carry red ⟨u4, t, 10⟩ 4]

/-! ## The paper's problem -/

theorem figure_takes_five : figure.OneTakes 5 := ⟨schedule best, by decide +kernel⟩

/-- So a false bound does not hold. -/
example : ¬ figure.NoneBeats 6 := fun bound => absurd (bound (schedule best) (by decide +kernel)) (by decide +kernel)

/-- Green carries to `u3` and back, hands over to purple, goes ahead empty, waits, and carries again. -/
def twice := toU1 ++ [carry green ⟨u1, u3, 2⟩ 1, carry green ⟨u3, u1, 2⟩ 3, carry purple ⟨u1, u2, 2⟩ 5,
  carry purple ⟨u2, u3, 3⟩ 6, empty green ⟨u1, u3, 2⟩ 5, carry green ⟨u3, u4, 1⟩ (15 / 2), carry red ⟨u4, t, 10⟩ 9]

example : figure.OneTakes 10 := ⟨schedule twice, by decide +kernel⟩

/-- The package jumps from `u1` to `u4`. -/
example : ¬ figure.Feasible (schedule (toU1 ++ [carry red ⟨u4, t, 10⟩ 4])) := by decide +kernel

/-- Red jumps from `t` to `u4`. -/
example : ¬ figure.Feasible (schedule best (redStart := t)) := by decide +kernel

/-- Red leaves before the package is there. -/
example : ¬ figure.Feasible (schedule (toU4 ++ [carry red ⟨u4, t, 10⟩ (7 / 2)])) := by decide +kernel

/-- Red leaves before it is there itself. -/
example : ¬ figure.Feasible (schedule (empty red ⟨t, u4, 10⟩ (7 / 2) :: best) (redStart := t)) := by decide +kernel

/-- Red takes an edge outside its area. -/
example : ¬ figure.Feasible (schedule [carry red ⟨s, t, 10⟩ 0] (redStart := s)) := by decide +kernel

/-- Blue gives its edge a false length. -/
example : ¬ figure.Feasible (schedule [carry blue ⟨s, t, 1⟩ 0]) := by decide +kernel

/-- The package does not reach the target. -/
example : ¬ figure.Feasible (schedule toU4) := by decide +kernel

/-! ## The terms and the rules: for each, one schedule that breaks it and one that just keeps it -/

def fixedStart := figureWith red ({ · with start := some t })
example : ¬ fixedStart.Feasible (schedule best) := by decide +kernel
example : fixedStart.Feasible (schedule (empty red ⟨t, u4, 10⟩ 3 :: best) (redStart := t)) := by decide +kernel

def loading := figureWith red ({ · with loading := 2 })
example : ¬ loading.Feasible (schedule (toU4 ++ [carry red ⟨u4, t, 10⟩ 5])) := by decide +kernel
example : loading.Feasible (schedule (toU4 ++ [carry red ⟨u4, t, 10⟩ 6])) := by decide +kernel

def range (length : Rat) := figureWith green ({ · with range := some length })
example : ¬ (range 6).Feasible (schedule twice) := by decide +kernel
example : (range 7).Feasible (schedule twice) := by decide +kernel

def returns (length : Rat) := figureWith red ({ · with start := some u4, range := some length, returns := true })
example : ¬ (returns 20).Feasible (schedule best) := by decide +kernel
example : ¬ (returns 19).Feasible (schedule (best ++ [empty red ⟨t, u4, 10⟩ 5])) := by decide +kernel
example : (returns 20).OneTakes 5 := ⟨schedule (best ++ [empty red ⟨t, u4, 10⟩ 5]), by decide +kernel⟩

def oneWay (area : List Edge) := figureWith green ({ · with area })
example : ¬ (oneWay [⟨u3, u1, 2⟩, ⟨u4, u3, 1⟩, ⟨u1, u4, 8⟩]).Feasible (schedule best) := by decide +kernel
example : (oneWay [⟨u1, u3, 2⟩, ⟨u3, u4, 1⟩, ⟨u4, u1, 8⟩]).Feasible (schedule best) := by decide +kernel

def ready (time : Rat) := figureWith red ({ · with ready := time })
example : ¬ (ready 5).Feasible (schedule best) := by decide +kernel
example : (ready 4).Feasible (schedule best) := by decide +kernel

def places (vertices : List Nat) := { figure with handoverPlaces := some vertices }
example : ¬ (places [u1, u3]).Feasible (schedule best) := by decide +kernel
example : (places [u1, u4]).Feasible (schedule best) := by decide +kernel

def limit (handovers : Nat) := { figure with maxHandovers := some handovers }
example : ¬ (limit 1).Feasible (schedule best) := by decide +kernel
example : (limit 2).Feasible (schedule best) := by decide +kernel

/-- An agent that leaves the package and comes back takes it anew, which is a handover. -/
def detour :=
  toU1 ++ [empty blue ⟨u1, s, 1⟩ 1, empty blue ⟨s, u1, 1⟩ 2, carry blue ⟨u1, s, 1⟩ 3, carry blue ⟨s, t, 10⟩ 4]
example : ¬ (limit 0).Feasible (schedule detour) := by decide +kernel
example : (limit 1).Feasible (schedule detour) := by decide +kernel

end DDT.Examples
