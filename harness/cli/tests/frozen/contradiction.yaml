format: 1
id: c2ce0016f069
class: contradiction
disagree:
- batch
cause: 'wrong answers: plain, recursion'
status: new
dialect: reference
budget: 20000
program: |
  :- table p/1.
  p(0) :- h(_).
  p(1).
  p(_) :- h(1).
  h(A) :- p(_), k(A).
  k(0).
results:
  post-processing:
    status: complete
    answers:
    - p(0)
    - p(1)
  greedy:
    status: complete
    answers:
    - p(0)
    - p(1)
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
  case: 2
  profile: monotone
  clauses: 15
  version: 0.1.0
