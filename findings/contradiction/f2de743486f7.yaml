format: 1
id: f2de743486f7
class: contradiction
disagree:
- batch
cause: 'wrong answers: po, recursion'
status: fixed
note: Entailment makes the rule for q/1 depend on its call, which is a split.
dialect: reference
budget: 20000
program: |
  :- aggregate p(entail(min)).
  :- table q/1.
  p(1).
  q(A) :- p(A).
  q(0) :- q(2).
results:
  post-processing:
    status: complete
    answers:
    - p(1)
    - q(1)
  greedy:
    status: complete
    answers:
    - p(1)
    - q(1)
  batch:
    status: complete
    answers:
    - p(1)
    - q(0)
    - q(1)
    stream:
    - p(1)
    - q(1)
    - q(0)
condition:
  verdict: proved
per_call:
  verdict: proved
origin:
  seed: 1
  case: 314347
  profile: mixed
  clauses: 6
  version: 0.1.0
