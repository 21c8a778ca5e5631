format: 1
id: 6f55b43db89a
class: engine-bug
disagree:
- swipl
cause: 'extra answer: incremental, updates'
status: known
note: An incremental predicate without arguments invalidates nothing.
dialect: swi
budget: 200000
engines:
  swipl: 10.1.12
shown:
- build: swipl 10.1.12
  times: 4
  runs: 4
program: |
  :- table p/0 as incremental.
  :- dynamic h/0 as incremental.
  p :- h.
  h.
  ?- p.
  ?- retract(h).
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
    answers:
    - p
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
      answers:
      - p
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
  seed: 1
  case: 3
  profile: negation
  clauses: 12
  version: 0.1.0
