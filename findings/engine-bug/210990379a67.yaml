format: 1
id: 210990379a67
class: engine-bug
disagree:
- swipl
cause: 'missing answer: tnot, undefined'
other_causes:
- 'extra answer: tnot, undefined, variables'
- 'missing answer: tnot, undefined, variables'
status: known
note: An undefined answer is lost.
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
  :- table p/0.
  :- table q/0.
  :- table r/1.
  p :- tnot(q).
  q :- h(a,_).
  r(A) :- h(_,A).
  h(a,b) :- tnot(p), tnot(r(b)).
  h(a,a).
  ?- h(_,b).
results:
  post-processing:
    status: complete
    answers: []
    undefined:
    - h(a,b)
  greedy:
    status: complete
    answers: []
    undefined:
    - h(a,b)
  local:
    status: complete
    answers: []
    undefined:
    - h(a,b)
  swipl:
    status: complete
    answers: []
    version: 10.1.12
condition:
  verdict: proved
per_call:
  verdict: proved
origin:
  seed: 11
  case: 6430
  profile: engine
  clauses: 18
  version: 0.1.0
