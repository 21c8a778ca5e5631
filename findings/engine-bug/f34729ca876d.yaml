format: 1
id: f34729ca876d
class: engine-bug
disagree:
- swipl
cause: 'wrong truth value: undefined'
status: known
note: Simplifying one answer forgets who waits for the others.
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
  :- table p/2.
  p(a,a).
  p(A,a) :- p(A,_).
  p(b,b) :- undefined.
  p(A,b) :- p(_,_), h(A).
  h(a).
  h(b).
results:
  post-processing:
    status: complete
    answers:
    - p(a,a)
    - p(a,b)
    - p(b,a)
    - p(b,b)
  greedy:
    status: complete
    answers:
    - p(a,a)
    - p(a,b)
    - p(b,a)
    - p(b,b)
  local:
    status: complete
    answers:
    - p(a,a)
    - p(a,b)
    - p(b,a)
    - p(b,b)
  swipl:
    status: complete
    answers:
    - p(a,a)
    - p(a,b)
    - p(b,b)
    undefined:
    - p(b,a)
    version: 10.1.12
condition:
  verdict: proved
per_call:
  verdict: proved
origin:
  seed: 2
  case: 532
  profile: engine
  clauses: 17
  version: 0.1.0
