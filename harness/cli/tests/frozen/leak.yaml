format: 1
id: 26eed7b6a964
class: leak
disagree:
- batch
cause: max, read early by a higher stratum
status: new
dialect: reference
program: |
  :- table best(max).
  :- table seen/1.
  best(1).
  best(2).
  seen(X) :- best(X).
results:
  post-processing:
    status: complete
    answers:
    - best(2)
    - seen(2)
  greedy:
    status: complete
    answers:
    - best(2)
    - seen(2)
  batch:
    status: complete
    answers:
    - best(2)
    - seen(1)
    - seen(2)
    stream:
    - best(1)
    - best(2)
    - seen(1)
    - seen(2)
condition:
  verdict: proved
per_call:
  verdict: proved
origin:
  file: leak.pl
  clauses: 3
  version: 0.1.0
