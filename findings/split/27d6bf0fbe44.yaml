format: 1
id: 27d6bf0fbe44
class: split
disagree:
- batch
cause: max, per-call loss, value compared
status: known
note: The paper's condition holds, but one table for each call breaks the rule that carries the best value.
dialect: reference
budget: 20000
program: |
  :- table p(_,max).
  p(A,B) :- p(A,B).
  p(a,0).
  p(a,1) :- p(a,A), A < 1.
  ?- p(_,_), p(a,_).
results:
  post-processing:
    status: complete
    answers:
    - p(a,1),p(a,1)
  greedy:
    status: complete
    answers:
    - p(a,1),p(a,1)
  batch:
    status: complete
    answers:
    - p(a,0),p(a,1)
    stream:
    - p(a,0),p(a,0)
    - p(a,0),p(a,1)
condition:
  verdict: holds
per_call:
  verdict: violated
  witness:
    kind: loss
    atoms:
    - p(a,0)
    - p(a,1)
    direct:
    - p(a,1)
    aggregated:
    - p(a,0)
    call: p(_,_)
origin:
  seed: 1
  case: 20692
  profile: mixed
  clauses: 8
  version: 0.1.0
