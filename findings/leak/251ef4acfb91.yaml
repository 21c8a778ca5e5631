format: 1
id: 251ef4acfb91
class: leak
disagree:
- batch
cause: min, read early by a higher stratum
status: known
note: Batch hands the higher stratum a value that it replaces later.
dialect: reference
budget: 20000
program: |
  :- table p(min).
  :- table q/1.
  p(1).
  p(0).
  q(A) :- p(A).
results:
  post-processing:
    status: complete
    answers:
    - p(0)
    - q(0)
  greedy:
    status: complete
    answers:
    - p(0)
    - q(0)
  batch:
    status: complete
    answers:
    - p(0)
    - q(0)
    - q(1)
    stream:
    - p(1)
    - p(0)
    - q(1)
    - q(0)
condition:
  verdict: proved
per_call:
  verdict: proved
origin:
  seed: 1
  case: 892
  profile: mixed
  clauses: 10
  version: 0.1.0
