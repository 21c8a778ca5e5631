format: 1
id: d626808a0e27
class: engine-bug
disagree:
- swipl
cause: 'missing answer: modes, updates, abolishing'
other_causes:
- 'any: modes, updates, abolishing'
status: known
note: abolish_table_subgoals/1 leaves a table with a mode in place.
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
  :- table p(max).
  :- dynamic h/1.
  p(0) :- h(a).
  ?- p(_).
  ?- abolish_table_subgoals(p(_)).
  ?- assertz(h(a)).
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
  step: 3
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
      answers: []
      version: 10.1.12
deciding_goal: 1
origin:
  seed: 1
  case: 2308
  profile: engine
  clauses: 8
  version: 0.1.0
