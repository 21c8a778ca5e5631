format: 1
id: efc28aebde15
class: engine-bug
disagree:
- swipl
cause: 'missing answer: monotonic, lazy, recursion, updates'
other_causes:
- 'error: permission_error: monotonic, lazy, updates'
- 'any: monotonic, lazy, updates'
status: known
note: Lazy and eager monotonic tables lose an answer after a retract.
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
  :- table p/2 as (monotonic,lazy).
  :- table q/2 as monotonic.
  :- dynamic h/1 as monotonic.
  p(A,a) :- q(A,_), h(a), q(A,b).
  p(A,A) :- h(A).
  q(c,b) :- p(A,A).
  q(A,c) :- p(c,_), h(A).
  ?- q(_,_).
  ?- assertz(h(b)).
  ?- retract(h(b)).
  ?- assertz(h(a)).
  ?- q(_,_).
results:
  post-processing:
    status: complete
    answers:
    - q(a,c)
    - q(c,b)
  greedy:
    status: complete
    answers:
    - q(a,c)
    - q(c,b)
  local:
    status: complete
    answers:
    - q(a,c)
    - q(c,b)
  swipl:
    status: complete
    answers:
    - q(a,c)
    version: 10.1.12
condition:
  verdict: proved
per_call:
  verdict: proved
goals:
- goal: q(_,_)
  step: 0
  class: sound
  disagree: []
  answers: []
  undefined: []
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
      answers: []
      version: 10.1.12
- goal: q(_,_)
  step: 4
  class: engine-bug
  disagree:
  - swipl
  answers:
  - q(a,c)
  - q(c,b)
  undefined: []
  results:
    post-processing:
      status: complete
      answers:
      - q(a,c)
      - q(c,b)
    greedy:
      status: complete
      answers:
      - q(a,c)
      - q(c,b)
    local:
      status: complete
      answers:
      - q(a,c)
      - q(c,b)
    swipl:
      status: complete
      answers:
      - q(a,c)
      version: 10.1.12
deciding_goal: 1
origin:
  seed: 1
  case: 1196
  profile: updates
  clauses: 13
  version: 0.1.0
