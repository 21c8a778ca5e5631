format: 1
id: 7b445d4de468
class: unsound
disagree:
- greedy
- batch
cause: min, loss, better value gives a worse head
status: known
note: 'No test is involved: the arithmetic turns a worse value into a better one.'
dialect: reference
budget: 20000
program: |
  :- table p(min).
  p(1).
  p(A) :- p(B), A is (B+1)mod 3.
results:
  post-processing:
    status: complete
    answers:
    - p(0)
  greedy:
    status: complete
    answers:
    - p(1)
  batch:
    status: complete
    answers:
    - p(1)
    stream:
    - p(1)
condition:
  verdict: violated
  witness:
    kind: loss
    atoms:
    - p(1)
    - p(2)
    direct:
    - p(0)
    aggregated:
    - p(1)
per_call:
  verdict: violated
  witness:
    kind: loss
    atoms:
    - p(1)
    - p(2)
    direct:
    - p(0)
    aggregated:
    - p(1)
    call: p(_)
origin:
  seed: 1
  case: 233
  profile: mixed
  clauses: 9
  version: 0.1.0
