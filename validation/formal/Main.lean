import DDT.Checker
import DDT.Reader.Certificate
import DDT.Report

/-!
# The program `verify`

It reads the two files, runs `check`, and prints the claim.
-/
open DDT DDT.Reader

def usage := "usage: verify instance.json certificate.json [--require optimal]

Check a certificate for the Drone Delivery Problem.
The exit code is 0 if it is accepted, 1 if it is rejected or proves less than is required, and 2 for bad input.
--require optimal: fail unless the optimum, or infeasibility, is proved."

/-- In the file of a certificate. -/
def mostBytes : UInt64 := 2 ^ 30

def whileReading {α : Type} (result : Read α) : Except String α := result.mapError ("reading: " ++ ·)

/-- Bad input, such as another format, throws an error. A certificate that is malformed is only rejected. -/
def verdictOn (instanceFile certificateFile : System.FilePath) : IO (Except String Claim) := do
  let named ← IO.ofExcept (whileReading (parseJson (← IO.FS.readBinFile instanceFile) >>= readInstance))
  if mostBytes < (← certificateFile.metadata).byteSize then
    return .error "reading: the file has over 1,024 MB, which is the limit"
  let json := parseJson (← IO.FS.readBinFile certificateFile)
  if json.toOption.any (!hasKnownFormat ·) then
    throw (.userError "this reads ddt-certificate/4, which `ddt verify --pack` writes")
  return whileReading (json >>= readCertificate named) >>= check named.problem

def verify (instanceFile certificateFile : String) (mustBeFinal : Bool) : IO UInt32 := do
  match ← (verdictOn instanceFile certificateFile).toBaseIO with
  | .error error => IO.eprintln s!"Error: {error}" *> pure 2
  | .ok (.error reason) => IO.println s!"rejected: {reason}" *> pure 1
  | .ok (.ok claim) => IO.println claim.inWords *> pure (if mustBeFinal ∧ !claim.isFinal then 1 else 0)

def main : List String → IO UInt32
  | ["--help"] | ["-h"] => IO.println usage *> pure 0
  | [problem, certificate] => verify problem certificate false
  | [problem, certificate, "--require", "optimal"] | ["--require", "optimal", problem, certificate]
  | [problem, certificate, "--require=optimal"] | ["--require=optimal", problem, certificate] =>
    verify problem certificate true
  | _ => IO.eprintln usage *> pure 2
