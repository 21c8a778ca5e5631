format: 1
id: 9d42db6b303c
class: split
disagree:
- batch
cause: rule depends on its call
status: known
note: The cut commits for a general call, and is never reached for a bound one.
dialect: reference
budget: 20000
program: |
  :- table p/1.
  p(a) :- p(a).
  p(b) :- !.
  p(a).
results:
  post-processing:
    status: complete
    answers:
    - p(b)
  greedy:
    status: complete
    answers:
    - p(b)
  batch:
    status: complete
    answers:
    - p(a)
    - p(b)
    stream:
    - p(a)
    - p(b)
condition:
  verdict: proved
per_call:
  verdict: proved
warnings:
- kind: call-dependent
  message: 'a rule depends on how it is called: it derives p(a) for the call p(a) in a way that it does not for p(_)'
origin:
  seed: 1
  case: 638
  profile: mixed
  clauses: 9
  version: 0.1.0
