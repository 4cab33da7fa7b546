"""The methods that users choose by name, and the public functions that run them.

| Files | Their job |
|---|---|
| `solve.py`, `proofs.py`, `verifying.py`, `reach/` | `solve`, `certify`, `verify` and `reach` |
| `table.py`, `names.py`, `loaders.py`, `code.py` | The table of methods, their names, imports and shared code |
| `portfolios.py`, `borrowed.py` | The techniques that make up `auto`, `search` and `priced` |
| `catalog.py`, `tuned/` | The CP-SAT and MILP methods |
| `model.py`, `model_setup.py`, `model_files.py` | `Model`, which hands one of those models to a user |
| `plugins.py`, `references.py` | Users' functions as methods |
| `uncovered.py`, `stuck.py`, `blame.py`, `zones.py` | The reasons why an instance has no schedule |
"""
