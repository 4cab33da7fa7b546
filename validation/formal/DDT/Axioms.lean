import DDT.Soundness

/-!
# What the theorem rests on

The build fails unless the main theorem reads as below, and uses only Lean's three standard axioms. A gap in a proof, or
a proof by compiled code, would show up here as another axiom.
-/
open DDT

example : ∀ problem certificate claim, check problem certificate = .ok claim → claim.Holds problem := check_sound

/-- info: 'DDT.check_sound' depends on axioms: [propext, Classical.choice, Quot.sound] -/
#guard_msgs in
#print axioms check_sound
