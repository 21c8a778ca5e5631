format: 1
id: 9e49640eb45e
class: engine-bug
disagree:
- swipl
cause: 'extra answer: incremental, recursion, updates'
other_causes:
- 'missing answer: incremental, recursion, updates'
status: known
note: Incremental tables on a cycle miss an update.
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
  q :- p.
  h(0).
  ?- q.
  ?- retract(h(_)).
  ?- p.
results:
  post-processing:
    status: complete
    answers:
    - q
  greedy:
    status: complete
    answers:
    - q
  local:
    status: complete
    answers:
    - q
  swipl:
    status: complete
    answers:
    - p
    - q
    version: 10.1.12
condition:
  verdict: proved
per_call:
  verdict: proved
goals:
- goal: q
  step: 0
  class: sound
  disagree: []
  answers:
  - q
  undefined: []
  results:
    post-processing:
      status: complete
      answers:
      - q
    greedy:
      status: complete
      answers:
      - q
    local:
      status: complete
      answers:
      - q
    swipl:
      status: complete
      answers:
      - q
      version: 10.1.12
- goal: p
  step: 2
  class: engine-bug
  disagree:
  - swipl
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
      answers:
      - p
      version: 10.1.12
deciding_goal: 1
origin:
  seed: 14
  case: 4058
  profile: engine
  clauses: 8
  version: 0.1.0
