format: 1
id: 0bc3316a0098
class: engine-bug
disagree:
- swipl
cause: 'wrong value: modes, incremental, updates'
other_causes:
- 'any: modes, incremental, updates'
status: known
note: A table with a mode is evaluated again, and compares with its old values.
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
  :- table p(min) as incremental.
  :- dynamic h/1 as incremental.
  p(A) :- h(A).
  h(1).
  h(0).
  ?- p(_).
  ?- assertz(h(0)).
  ?- p(_).
results:
  post-processing:
    status: complete
    answers:
    - p(0)
  greedy:
    status: complete
    answers:
    - p(0)
  local:
    status: complete
    answers:
    - p(0)
  swipl:
    status: complete
    answers:
    - p(0)
    - p(1)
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
  answers:
  - p(0)
  undefined: []
  results:
    post-processing:
      status: complete
      answers:
      - p(0)
    greedy:
      status: complete
      answers:
      - p(0)
    local:
      status: complete
      answers:
      - p(0)
    swipl:
      status: complete
      answers:
      - p(0)
      version: 10.1.12
- goal: p(_)
  step: 2
  class: engine-bug
  disagree:
  - swipl
  answers:
  - p(0)
  undefined: []
  results:
    post-processing:
      status: complete
      answers:
      - p(0)
    greedy:
      status: complete
      answers:
      - p(0)
    local:
      status: complete
      answers:
      - p(0)
    swipl:
      status: complete
      answers:
      - p(0)
      - p(1)
      version: 10.1.12
deciding_goal: 1
origin:
  seed: 1
  case: 65
  profile: updates
  clauses: 9
  version: 0.1.0
