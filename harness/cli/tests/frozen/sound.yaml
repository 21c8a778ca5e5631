format: 1
id: 3a68e0094664
class: sound
disagree: []
cause: ''
status: new
dialect: reference
program: |
  :- table fare(_,min).
  fare(bus,3).
  fare(bus,2).
  fare(tram,4).
results:
  post-processing:
    status: complete
    answers:
    - fare(bus,2)
    - fare(tram,4)
  greedy:
    status: complete
    answers:
    - fare(bus,2)
    - fare(tram,4)
  batch:
    status: complete
    answers:
    - fare(bus,2)
    - fare(tram,4)
    stream:
    - fare(bus,3)
    - fare(bus,2)
    - fare(tram,4)
condition:
  verdict: proved
per_call:
  verdict: proved
origin:
  file: sound.pl
  clauses: 3
  version: 0.1.0
