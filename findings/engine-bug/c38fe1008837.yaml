format: 1
id: c38fe1008837
class: engine-bug
disagree:
- swipl
cause: 'missing answer: incremental, dynamic-table, updates'
other_causes:
- 'extra answer: incremental, dynamic-table, updates'
- 'missing answer: monotonic, dynamic-table, updates'
- 'extra answer: monotonic, dynamic-table, updates'
- 'any: incremental, dynamic-table, updates'
- 'any: monotonic, dynamic-table, updates'
status: known
note: A dynamic table ignores changes to its own clauses.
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
  :- table p/1 as (incremental,(dynamic)).
  ?- p(_).
  ?- assertz(p(a)).
  ?- p(_).
results:
  post-processing:
    status: complete
    answers:
    - p(a)
  greedy:
    status: complete
    answers:
    - p(a)
  local:
    status: complete
    answers:
    - p(a)
  swipl:
    status: complete
    answers: []
    version: 10.1.12
condition:
  verdict: proved
per_call:
  verdict: proved
goals:
- goal: p(_)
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
- goal: p(_)
  step: 2
  class: engine-bug
  disagree:
  - swipl
  answers:
  - p(a)
  undefined: []
  results:
    post-processing:
      status: complete
      answers:
      - p(a)
    greedy:
      status: complete
      answers:
      - p(a)
    local:
      status: complete
      answers:
      - p(a)
    swipl:
      status: complete
      answers: []
      version: 10.1.12
deciding_goal: 1
origin:
  seed: 5
  case: 430
  profile: engine
  clauses: 12
  version: 0.1.0
