format: 1
id: 4e17f78eec4b
class: benign
disagree: []
cause: lattice, gain
status: known
note: The join lets a rule fire sooner, and nothing is lost.
dialect: reference
budget: 20000
program: |
  :- table p(lattice(join/3)).
  p(1).
  p(2).
  p(4) :- p(A), A/\3 =:= 3.
  join(A,B,C) :- C is A\/B.
results:
  post-processing:
    status: complete
    answers:
    - p(7)
  greedy:
    status: complete
    answers:
    - p(7)
  batch:
    status: complete
    answers:
    - p(7)
    stream:
    - p(1)
    - p(3)
    - p(7)
condition:
  verdict: violated
  witness:
    kind: gain
    atoms:
    - p(1)
    - p(2)
    direct:
    - p(3)
    aggregated:
    - p(7)
per_call:
  verdict: proved
schedules: safe
origin:
  file: gain.pl
  clauses: 4
  version: 0.1.0
