format: 1
id: 4b2ff6e4b3f9
class: split
disagree:
- batch
cause: min, call binds a moded argument
status: known
note: A call that binds the moded argument gets a table of its own.
dialect: reference
budget: 20000
program: |
  :- table p(min).
  p(0).
  p(1).
  ?- p(1).
results:
  post-processing:
    status: complete
    answers: []
  greedy:
    status: complete
    answers: []
  batch:
    status: complete
    answers:
    - p(1)
    stream:
    - p(1)
condition:
  verdict: proved
per_call:
  verdict: proved
origin:
  seed: 1
  case: 5625
  profile: mixed
  clauses: 4
  version: 0.1.0
