format: 1
id: b4f0c5616059
class: split
disagree:
- batch
cause: max, call binds a moded argument
status: new
dialect: reference
program: |
  :- table p(max).
  :- table q/0.
  p(1).
  p(2).
  q :- p(1).
results:
  post-processing:
    status: complete
    answers:
    - p(2)
  greedy:
    status: complete
    answers:
    - p(2)
  batch:
    status: complete
    answers:
    - q
    - p(2)
    stream:
    - p(1)
    - p(2)
    - q
condition:
  verdict: proved
per_call:
  verdict: proved
origin:
  file: split.pl
  clauses: 3
  version: 0.1.0
