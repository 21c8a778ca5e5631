format: 1
id: 8fcbbe302d44
class: engine-bug
disagree:
- swipl
cause: 'missing answer: incremental, updates, nullary-updates'
other_causes:
- 'extra answer: incremental, updates, nullary-updates'
- 'any: incremental, nullary-updates'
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
- build: swipl 9.0.4
  times: 4
  runs: 4
program: |
  :- table p/0 as incremental.
  :- dynamic h/0 as incremental.
  p :- h.
  ?- p.
  ?- asserta(h).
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
  case: 715
  profile: engine
  clauses: 10
  version: 0.1.0
