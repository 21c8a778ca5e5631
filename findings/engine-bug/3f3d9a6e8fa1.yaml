format: 1
id: 3f3d9a6e8fa1
class: engine-bug
disagree:
- swipl
cause: 'missing answer: monotonic, updates'
status: known
note: A monotonic table ignores changes to its own clauses.
dialect: swi
budget: 200000
engines:
  swipl: 10.1.12
shown:
- build: swipl 10.1.12
  times: 4
  runs: 4
program: |
  :- table p/0 as (monotonic,(dynamic)).
  ?- p.
  ?- assertz(p).
  ?- p.
results:
  post-processing:
    status: complete
    answers:
    - p
  greedy:
    status: complete
    answers:
    - p
  local:
    status: complete
    answers:
    - p
  swipl:
    status: complete
    answers: []
    version: 10.1.12
condition:
  verdict: proved
per_call:
  verdict: proved
goals:
- goal: p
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
- goal: p
  step: 2
  class: engine-bug
  disagree:
  - swipl
  answers:
  - p
  undefined: []
  results:
    post-processing:
      status: complete
      answers:
      - p
    greedy:
      status: complete
      answers:
      - p
    local:
      status: complete
      answers:
      - p
    swipl:
      status: complete
      answers: []
      version: 10.1.12
deciding_goal: 1
origin:
  seed: 1
  case: 11
  profile: updates
  clauses: 15
  version: 0.1.0
