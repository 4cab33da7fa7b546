import Std.Data.HashMap
import DDT.Reader.Json

/-!
# Shapes, names and exact numbers in JSON

This reader is trusted. No number passes through floating point.
-/
namespace DDT.Reader

abbrev Read := Except String

/-! ## Shapes -/

abbrev Fields := List (String × Json)

/-- An object with no key but these. -/
def Json.fields (keys : List String) : Json → Read Fields
  | .object fields => do
    for (key, _) in fields do insist (key ∈ keys) s!"unknown key {key.quote}"
    return fields
  | _ => throw "expected an object"

/-- Reads the value of a key, if the key is there. -/
def Fields.optional {α : Type} (fields : Fields) (key : String) (read : Json → Read α) : Read (Option α) :=
  ((fields.lookup key).mapM read).mapError (s!"{key}: " ++ ·)

def Fields.required {α : Type} (fields : Fields) (key : String) (read : Json → Read α) : Read α := do
  let some found ← fields.optional key read | throw s!"the key {key.quote} is missing"
  return found

def listOf {α : Type} (read : Json → Read α) : Json → Read (List α)
  | .array items => items.mapM read
  | _ => throw "expected a list"

def pairOf {α β : Type} (first : Json → Read α) (second : Json → Read β) : Json → Read (α × β)
  | .array [a, b] => return (← first a, ← second b)
  | _ => throw "expected a list of 2"

def tripleOf {α β γ : Type} (first : Json → Read α) (second : Json → Read β) (third : Json → Read γ) :
    Json → Read (α × β × γ)
  | .array [a, b, c] => return (← first a, ← second b, ← third c)
  | _ => throw "expected a list of 3"

def nullOr {α : Type} (read : Json → Read α) : Json → Read (Option α)
  | .null => return none
  | json => some <$> read json

def flag : Json → Read Bool
  | .bool value => return value
  | _ => throw "expected true or false"

/-! ## Names -/

/-- That of a vertex or an agent. 7 and "7" are the same. -/
def name : Json → Read String
  | .string text => return text
  | .number "-0" => return "0"
  | .number text => if (text.dropPrefix '-').all Char.isDigit then return text else throw "expected an integer"
  | _ => throw "expected a string or an integer"

/-- The number of each name. -/
abbrev Numbering := Std.HashMap String Nat

/-- Numbers the names from 0, in the order in which they first occur. -/
def Numbering.of (names : List String) : Numbering :=
  names.foldl (fun known name => known.insertIfNew name known.size) ∅

def Numbering.find (numbering : Numbering) (what text : String) : Read Nat :=
  match numbering[text]? with
  | some number => return number
  | none => throw s!"there is no {what} {(text.take 80).copy.quote}"

def Numbering.read (numbering : Numbering) (what : String) (json : Json) : Read Nat := name json >>= numbering.find what

/-! ## Numbers -/

/-- The value of `count` digits from the position `first` on. Many digits are halved, which is much faster. -/
def valueOfDigits (base : Nat) (digits : ByteArray) (first count : Nat) : Nat :=
  if count ≤ 15 then
    count.fold (fun index _ value => base * value + (hexDigit? (Char.ofUInt8 digits[first + index]!)).getD 0) 0
  else
    let high := count / 2
    let low := count - high
    valueOfDigits base digits first high * base ^ low + valueOfDigits base digits (first + high) low

/-- One decimal digit or more. -/
def digits? (text : String) : Option Nat :=
  if isDigits text then some (valueOfDigits 10 text.toUTF8 0 text.utf8ByteSize) else none

/-- The sign, as 1 or -1, and the text after it. -/
def splitSign (text : String) : Int × String :=
  if text.startsWith '-' then (-1, (text.drop 1).copy) else (1, (text.dropPrefix '+').copy)

/-- Such as `12`, `-0.5` or `.5`. -/
def fixedPoint? (text : String) : Option Rat := do
  let (sign, unsigned) := splitSign text
  match unsigned.splitOn "." with
  | [whole] => return mkRat (sign * (← digits? whole)) 1
  | [whole, fraction] => return mkRat (sign * (← digits? (whole ++ fraction))) (10 ^ fraction.length)
  | _ => none

/-- The same, with an optional exponent of up to four digits, and white space around it. -/
def decimal? (text : String) : Option Rat := do
  let isSpace (c : Char) : Bool := c = ' ' ∨ ('\t' ≤ c ∧ c ≤ '\r')
  match ((text.dropWhile isSpace).dropEndWhile isSpace).copy.toLower.splitOn "e" with
  | [mantissa] => fixedPoint? mantissa
  | [mantissa, exponent] =>
    let (sign, unsigned) := splitSign exponent
    let size ← digits? unsigned
    if size < 10000 then return (← fixedPoint? mantissa) * 10 ^ (sign * size) else none
  | _ => none

/-- A decimal, or the quotient of two. -/
def quotient? (text : String) : Option Rat := do
  if let some whole := digits? text then return whole  -- by far the most, and so worth a short cut
  match ← (text.splitOn "/").mapM decimal? with
  | [value] => return value
  | [top, bottom] => if bottom = 0 then none else return top / bottom
  | _ => none

/-- From a JSON number, or from a string such as "0.1", "22/7" or "1e-12". -/
def number : Json → Read Rat
  | .number text | .string text => (quotient? text).elim (throw "expected a number such as 3, 0.25, 22/7 or 1e-12") pure
  | _ => throw "expected a number"

def wholeNumber (value : Rat) : Read Nat := do
  insist (value.den = 1 ∧ 0 ≤ value.num) "expected a whole number of zero or more"
  return value.num.toNat

end DDT.Reader
