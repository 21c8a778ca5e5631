format: 1
id: dcb8d648b5b1
class: benign
disagree: []
cause: max, loss, value tested for equality
status: known
note: The answer that is lost has been derived already, in every order.
dialect: reference
budget: 20000
program: |
  :- table p(max).
  p(0).
  p(1) :- p(A), A =:= 0.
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
  seed: 1
  case: 35
  profile: mixed
  clauses: 15
  version: 0.1.0
