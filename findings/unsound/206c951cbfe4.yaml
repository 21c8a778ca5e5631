format: 1
id: 206c951cbfe4
class: unsound
disagree:
- greedy
- batch
cause: max, loss, value tested for equality
status: known
note: A rule needs a value that max has thrown away.
dialect: reference
budget: 20000
program: |
  :- table p(max).
  p(0).
  p(1).
  p(2) :- p(A), A = 0.
results:
  post-processing:
    status: complete
    answers:
    - p(2)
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
    - p(2)
    aggregated:
    - p(1)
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
    - p(1)
    call: p(_)
origin:
  file: first-example.pl
  clauses: 3
  version: 0.1.0
