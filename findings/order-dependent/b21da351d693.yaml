format: 1
id: b21da351d693
class: order-dependent
disagree: []
cause: first, key ends on a tie
status: known
note: Under first, all values tie.
dialect: reference
budget: 20000
program: |
  :- table p(first).
  p(0).
  p(1).
results:
  post-processing:
    status: complete
    answers:
    - p(0)
  greedy:
    status: complete
    answers:
    - p(0)
  batch:
    status: complete
    answers:
    - p(0)
    stream:
    - p(0)
condition:
  verdict: proved
per_call:
  verdict: proved
variation:
  change: the clauses of p/1 are in reverse order
  program: |
    :- table p(first).
    p(1).
    p(0).
  evaluator: batch
  answers:
  - p(1)
origin:
  seed: 1
  case: 63
  profile: mixed
  clauses: 10
  version: 0.1.0
