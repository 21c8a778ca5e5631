format: 1
id: 21e62ab76674
class: engine-bug
disagree:
- swipl
cause: 'extra answer: untabled'
status: known
note: A last call loses the sharing of a variable that its caller left void. No table is needed.
dialect: swi
budget: 200000
engines:
  swipl: 10.1.12
shown:
- build: swipl 10.1.12
  times: 4
  runs: 4
- build: swipl 9.0.4
  times: 4
  runs: 4
program: |
  h :- k(_,_).
  k(a,A) :- m(A,A).
  m(a,b).
  ?- h.
results:
  post-processing:
    status: complete
    answers: []
  greedy:
    status: complete
    answers: []
  local:
    status: complete
    answers: []
  swipl:
    status: complete
    answers:
    - h
    version: 10.1.12
condition:
  verdict: proved
per_call:
  verdict: proved
origin:
  seed: 13
  case: 9271
  profile: engine
  clauses: 11
  version: 0.1.0
