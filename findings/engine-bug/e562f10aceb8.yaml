format: 1
id: e562f10aceb8
class: engine-bug
disagree:
- swipl
cause: 'missing answer: incremental, updates, abolishing'
other_causes:
- 'any: incremental, updates, abolishing'
- 'any: monotonic, updates, abolishing'
status: known
note: Abolishing a table cuts off those above it from later changes.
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
  :- table p/0 as incremental.
  :- table q/0 as incremental.
  :- dynamic h/1 as incremental.
  p :- q.
  q :- h(0).
  ?- p.
  ?- abolish_table_subgoals(q).
  ?- assertz(h(0)).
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
  step: 3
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
  seed: 3
  case: 676
  profile: engine
  clauses: 10
  version: 0.1.0
