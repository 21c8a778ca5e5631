format: 1
id: aeb8cbf0eae1
class: sound
disagree: []
cause: ''
status: known
note: The model is infinite, and the proof makes greedy's answers the specification's.
dialect: reference
budget: 20000
program: |
  :- table p(_,min).
  p(a,0).
  p(A,B) :- p(C,D), edge(C,A,E), B is D+E.
  edge(a,b,1).
  edge(b,a,1).
results:
  post-processing:
    status: stopped
    reason: the budget ran out; the model had 62 values for the key of p(a,122) and was still growing
  greedy:
    status: complete
    answers:
    - p(a,0)
    - p(b,1)
  batch:
    status: complete
    answers:
    - p(a,0)
    - p(b,1)
    stream:
    - p(a,0)
    - p(b,1)
condition:
  verdict: proved
per_call:
  verdict: proved
origin:
  file: cycle.pl
  clauses: 4
  version: 0.1.0
