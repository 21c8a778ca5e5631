format: 1
id: 116b7714e047
class: engine-bug
disagree:
- swipl
cause: 'missing answer: modes, shared-value'
other_causes:
- 'any: modes, shared-value'
status: known
note: A call that shares a variable with a moded argument spoils the table of the general call.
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
  :- table p(_,min).
  p(0,1).
  ?- p(A,A).
  ?- p(_,_).
results:
  post-processing:
    status: complete
    answers:
    - p(0,1)
  greedy:
    status: complete
    answers:
    - p(0,1)
  local:
    status: complete
    answers:
    - p(0,1)
  swipl:
    status: complete
    answers: []
    version: 10.1.12
condition:
  verdict: proved
per_call:
  verdict: proved
goals:
- goal: p(A,A)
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
- goal: p(_,_)
  step: 1
  class: engine-bug
  disagree:
  - swipl
  answers:
  - p(0,1)
  undefined: []
  results:
    post-processing:
      status: complete
      answers:
      - p(0,1)
    greedy:
      status: complete
      answers:
      - p(0,1)
    local:
      status: complete
      answers:
      - p(0,1)
    swipl:
      status: complete
      answers: []
      version: 10.1.12
deciding_goal: 1
origin:
  seed: 14
  case: 7451
  profile: engine
  clauses: 7
  version: 0.1.0
