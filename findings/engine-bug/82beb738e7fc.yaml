format: 1
id: 82beb738e7fc
class: engine-bug
disagree: []
cause: 'crash: segmentation violation: recursion'
status: known
note: A disjunction after a recursive call.
dialect: reference
budget: 200000
engines:
  ciao: 1.25.0
shown:
- build: ciao 1.25.0
  times: 4
  runs: 4
program: |
  :- table p/0.
  p :- p, (p ; p).
  p.
reason: 'ciao crashed: segmentation violation'
crash_report: |
  {ERROR: segmentation violation}
results:
  post-processing:
    status: complete
    answers:
    - p
  greedy:
    status: complete
    answers:
    - p
  batch:
    status: complete
    answers:
    - p
    stream:
    - p
  ciao:
    status: crash
    reason: segmentation violation
    version: 1.25.0
condition:
  verdict: proved
per_call:
  verdict: proved
origin:
  seed: 1
  case: 34
  profile: engine
  clauses: 15
  version: 0.1.0
