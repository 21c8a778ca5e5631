format: 1
id: f62f0ee670c2
class: engine-bug
disagree:
- swipl
cause: 'wrong truth value: tnot, undefined'
other_causes:
- 'extra answer: tnot, undefined'
- 'wrong truth value: tnot, undefined, variables'
status: known
note: An answer that turns true does not refute its negation.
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
  :- table p/0.
  :- table q/0.
  :- table r/0.
  p :- tnot(q).
  p.
  q :- tnot(r).
  r :- q, tnot(p).
results:
  post-processing:
    status: complete
    answers:
    - p
    - q
  greedy:
    status: complete
    answers:
    - p
    - q
  local:
    status: complete
    answers:
    - p
    - q
  swipl:
    status: complete
    answers:
    - p
    undefined:
    - q
    - r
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
- goal: q
  step: 1
  class: engine-bug
  disagree:
  - swipl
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
      answers: []
      undefined:
      - q
      version: 10.1.12
- goal: r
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
      answers: []
      undefined:
      - r
      version: 10.1.12
deciding_goal: 1
origin:
  seed: 2
  case: 1
  profile: engine
  clauses: 12
  version: 0.1.0
