format: 1
id: e5ecd60d8686
class: benign
disagree: []
cause: max, loss, value tested for equality
status: new
dialect: reference
program: |
  :- table p(max).
  p(0).
  p(1) :- p(A), A = 0.
results:
  post-processing:
    status: complete
    answers:
    - p(1)
  greedy:
    status: complete
    answers:
    - p(1)
  batch:
    status: complete
    answers:
    - p(1)
    stream:
    - p(0)
    - p(1)
condition:
  verdict: violated
  witness:
    kind: loss
    atoms:
    - p(0)
    - p(1)
    direct:
    - p(1)
    aggregated:
    - p(0)
per_call:
  verdict: violated
  witness:
    kind: loss
    atoms:
    - p(0)
    - p(1)
    direct:
    - p(1)
    aggregated:
    - p(0)
    call: p(_)
schedules: safe
origin:
  file: benign.pl
  clauses: 2
  version: 0.1.0
