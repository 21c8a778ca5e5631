format: 1
id: 005756afa6f0
class: benign
disagree: []
cause: max, loss, value tested for equality
status: known
note: Firing the last rule first loses p(2); no evaluator happens to.
dialect: reference
budget: 20000
program: |
  :- table p(max).
  p(0).
  p(2) :- p(A), A = 0.
  p(1) :- p(A), A = 0.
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
    - p(2)
    stream:
    - p(0)
    - p(2)
condition:
  verdict: violated
  witness:
    kind: loss
    atoms:
    - p(0)
    - p(1)
    direct:
    - p(2)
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
    - p(2)
    aggregated:
    - p(0)
    call: p(_)
schedules: fragile
firing_order:
- p(0)
- p(1) :- p(0)
origin:
  file: fragile.pl
  clauses: 3
  version: 0.1.0
