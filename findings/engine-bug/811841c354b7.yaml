format: 1
id: 811841c354b7
class: engine-bug
disagree:
- trealla
cause: 'missing answer: recursion'
other_causes:
- 'error: instantiation_error: recursion'
- 'timeout: recursion'
status: known
note: A table that a cycle calls back loses its answer.
dialect: swi
budget: 200000
engines:
  trealla: 3.6.2
shown:
- build: trealla 3.6.2
  times: 4
  runs: 4
program: |
  :- table p/0.
  :- table q/0.
  p :- q.
  q.
  q :- p.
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
  trealla:
    status: complete
    answers:
    - q
    version: 3.6.2
condition:
  verdict: proved
per_call:
  verdict: proved
goals:
- goal: p
  step: 0
  class: engine-bug
  disagree:
  - trealla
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
    trealla:
      status: complete
      answers: []
      version: 3.6.2
- goal: q
  step: 1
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
    trealla:
      status: complete
      answers:
      - q
      version: 3.6.2
deciding_goal: 0
origin:
  seed: 1
  case: 0
  profile: engine
  clauses: 12
  version: 0.1.0
