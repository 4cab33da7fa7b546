import Std.Data.HashSet
import DDT.Insist

/-!
# JSON

This reader is trusted. Lean's own is not used, since it lets a repeated key override the first, and replaces half a
surrogate pair by U+FFFD, which could merge two names. Both are errors here. A number is kept as its text.
-/
namespace DDT.Reader

inductive Json where
  | null
  | bool (value : Bool)
  | number (text : String)
  | string (text : String)
  | array (items : List Json)
  | object (fields : List (String × Json))
deriving Inhabited

/-- It reads the bytes of a file, and its state is the position in them. -/
abbrev Parser := ReaderT ByteArray (EStateM String Nat)

def invalid {α : Type} (reason : String) : Parser α := do
  throw s!"this is not valid JSON: {reason} at byte {← get}"

/-- The next byte, or 0 at the end. -/
@[inline] def peek : Parser Char := do return Char.ofUInt8 ((← read)[← get]?.getD 0)

@[inline] def next : Parser Char := peek <* modify (· + 1)

@[specialize] def endOfRun (test : Char → Bool) (bytes : ByteArray) (position : Nat) : Nat :=
  if _ : position < bytes.size then
    if test (Char.ofUInt8 bytes[position]) then endOfRun test bytes (position + 1) else position
  else position

/-- The text of the next bytes that pass the test. -/
@[inline] def takeWhile (test : Char → Bool) : Parser String := do
  let first ← get
  set (endOfRun test (← read) first)
  let some text := String.fromUTF8? ((← read).extract first (← get)) | invalid "expected UTF-8"
  return text

/-- Skips white space, and then that character if it is next. -/
def skips (wanted : Char) : Parser Bool := do
  modify (endOfRun Char.isWhitespace (← read))
  if (← peek) = wanted then next *> pure true else pure false

def expect (wanted : Char) : Parser Unit := do
  unless ← skips wanted do invalid s!"expected {wanted}"

def hexDigit? (digit : Char) : Option Nat :=
  if digit.isDigit then some (digit.toNat - '0'.toNat)
  else if 'a' ≤ digit ∧ digit ≤ 'f' then some (digit.toNat - 'a'.toNat + 10)
  else none

def fourHexDigits : Parser Nat :=
  Nat.foldM 4 (init := 0) fun _ _ value => do
    let some digit := hexDigit? (← next).toLower | invalid "expected a hexadecimal digit"
    return 16 * value + digit

/-- The character after `\u`. One beyond U+FFFF is written as a surrogate pair. -/
def unicodeEscape : Parser Char := do
  let high ← fourHexDigits
  if high < 0xD800 ∨ 0xE000 ≤ high then return Char.ofNat high
  unless high < 0xDC00 ∧ (← next) = '\\' ∧ (← next) = 'u' do invalid "half a surrogate pair"
  let low ← fourHexDigits
  unless 0xDC00 ≤ low ∧ low < 0xE000 do invalid "half a surrogate pair"
  return Char.ofNat (0x10000 + (high - 0xD800) * 0x400 + (low - 0xDC00))

/-- The character after a backslash. -/
def escape : Parser Char := do
  match ← next with
  | '"' => return '"'
  | '\\' => return '\\'
  | '/' => return '/'
  | 'b' => return '\x08'
  | 'f' => return '\x0c'
  | 'n' => return '\n'
  | 'r' => return '\r'
  | 't' => return '\t'
  | 'u' => unicodeEscape
  | _ => invalid "an unknown escape"

/-- A string, after its opening quote. -/
def restOfString : Parser String := do
  let mut text := ""
  for _ in [0 : (← read).size] do
    text := text ++ (← takeWhile fun c => c ≠ '"' ∧ c ≠ '\\' ∧ ' ' ≤ c)
    match ← next with
    | '"' => return text
    | '\\' => text := text.push (← escape)
    | _ => break
  invalid "a string does not end"

/-- Items with commas between them, after the opening bracket. -/
@[inline] def itemsUpTo {α : Type} (closing : Char) (item : Parser α) : Parser (List α) := do
  if ← skips closing then return []
  let mut items := #[]
  for _ in [0 : (← read).size] do
    items := items.push (← item)
    unless ← skips ',' do break
  expect closing
  return items.toList

def isDigits (text : String) : Bool := !text.isEmpty && text.all Char.isDigit

/-- JSON asks more of a number than `decimal?` does: digits on both sides of a point, and no needless zero in front. -/
def isJsonNumber (word : String) : Bool :=
  let isWhole (text : String) := isDigits text && (text == "0" || !text.startsWith '0')
  let isMantissa (text : String) := match text.splitOn "." with
    | [whole] => isWhole whole
    | [whole, fraction] => isWhole whole && isDigits fraction
    | _ => false
  let isExponent (text : String) := isDigits (if text.startsWith '-' then text.drop 1 else text.dropPrefix '+').copy
  isWhole word || match (word.dropPrefix '-').copy.toLower.splitOn "e" with
    | [mantissa] => isMantissa mantissa
    | [mantissa, exponent] => isMantissa mantissa && isExponent exponent
    | _ => false

/-- A value in which lists and objects are nested less deeply than that. -/
def value : Nat → Parser Json
  | 0 => invalid "it is nested too deeply"
  | depth + 1 => do
    if ← skips '"' then return .string (← restOfString)
    if ← skips '[' then return .array (← itemsUpTo ']' (value depth))
    if ← skips '{' then
      let fields ← itemsUpTo '}' do return (← expect '"' *> restOfString, ← expect ':' *> value depth)
      if (Std.HashSet.ofList (fields.map (·.1))).size < fields.length then throw "a key is given twice in one object"
      return .object fields
    match ← takeWhile fun c => c.isAlphanum ∨ c = '.' ∨ c = '+' ∨ c = '-' with
    | "null" => return .null
    | "true" => return .bool true
    | "false" => return .bool false
    | word => if isJsonNumber word then return .number word else invalid "expected a value"

/-- A whole file, in UTF-8 with or without a byte-order mark. -/
def parseJson (bytes : ByteArray) : Except String Json :=
  let first := if bytes.extract 0 3 == "\uFEFF".toUTF8 then 3 else 0
  match value 100 bytes first with
  | .error message _ => .error message
  | .ok json last =>
    if endOfRun Char.isWhitespace bytes last = bytes.size then .ok json
    else .error s!"this is not valid JSON: it goes on after byte {last}"

end DDT.Reader
