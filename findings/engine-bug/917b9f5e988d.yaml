format: 1
id: 917b9f5e988d
class: engine-bug
disagree:
- swipl
cause: 'wrong truth value: incremental, tnot, undefined, updates'
other_causes:
- 'any: incremental, undefined, updates'
status: known
note: An answer that turns true stays undefined in the compiled table.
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
  p :- h(0).
  p :- tnot(p).
  q :- p.
  ?- q.
  ?- asserta(h(0)).
  ?- q.
results:
  post-processing:
    status: complete
    answers:
    - q
    undefined:
    - q
  greedy:
    status: complete
    answers:
    - q
    undefined:
    - q
  local:
    status: complete
    answers:
    - q
    undefined:
    - q
  swipl:
    status: complete
    answers: []
    undefined:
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
  answers: []
  undefined:
  - q
  results:
    post-processing:
      status: complete
      answers: []
      undefined:
      - q
    greedy:
      status: complete
      answers: []
      undefined:
      - q
    local:
      status: complete
      answers: []
      undefined:
      - q
    swipl:
      status: complete
      answers: []
      undefined:
      - q
      version: 10.1.12
- goal: q
  step: 2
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
deciding_goal: 1
origin:
  seed: 3
  case: 4390
  profile: engine
  clauses: 7
  version: 0.1.0
