import DDT.Problem

/-!
# A claim in words

This is trusted. It says no more than `Claim.Holds` does.
-/
namespace DDT

/-- The `e` with `10 ^ e ≤ value < 10 ^ (e + 1)`, for a value above zero. -/
def orderOfMagnitude (value : Rat) : Int :=
  let guess : Int := (toString value.num).length - (toString value.den).length
  if 10 ^ guess ≤ value then guess else guess - 1

/-- The number `digits * 10 ^ exponent`, written with an exponent if it is large or very small. -/
def spell (digits : String) (exponent : Int) : String :=
  let withPoint (whole fraction : String) := if fraction.isEmpty then whole else s!"{whole}.{fraction}"
  let point := digits.length + exponent
  if 0 < exponent ∨ point ≤ -6 then
    withPoint (digits.take 1).copy (digits.drop 1).copy ++ (if 0 < point then "E+" else "E") ++ toString (point - 1)
  else if point ≤ 0 then withPoint "0" ("".pushn '0' point.natAbs ++ digits)
  else withPoint (digits.take point.toNat).copy (digits.drop point.toNat).copy

/-- Cut after twelve digits, so that a bound stays one, and with `~` in front if that is not exact. -/
def toTwelveDigits (time : Rat) : String := Id.run do
  if time = 0 then return "0"
  let mut exponent := orderOfMagnitude time.abs - 11
  let mut digits := (time.abs / 10 ^ exponent).floor
  let isExact := digits * (10 : Rat) ^ exponent = time.abs
  for _ in [0:12] do
    if isExact ∧ exponent < 0 ∧ digits % 10 = 0 then
      digits := digits / 10
      exponent := exponent + 1
  return (if isExact then "" else "~") ++ (if time < 0 then "-" else "") ++ spell (toString digits) exponent

def Claim.inWords : Claim → String
  | optimal time => s!"proved: the optimum is {toTwelveDigits time}"
  | infeasible => "proved: no schedule exists"
  | feasible bound time =>
    s!"proved only a bound: no schedule beats {toTwelveDigits bound}, and one takes {toTwelveDigits time}"
  | unknown bound => s!"proved only a bound: no schedule beats {toTwelveDigits bound}"

/-- It settles the instance: it gives the optimum, or says that there is no schedule. -/
def Claim.isFinal : Claim → Bool
  | optimal _ | infeasible => true
  | feasible _ _ | unknown _ => false

end DDT
