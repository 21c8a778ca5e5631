format: 1
id: 224a5dc7d882
class: engine-bug
disagree:
- swipl
cause: 'repeated answer: subsumptive, variables'
other_causes:
- 'repeated answer: subgoal_abstract, variables'
- 'repeated answer: subgoal_abstract'
status: known
note: A more general table gives a call one answer twice.
dialect: swi
budget: 200000
engines:
  swipl: 9.0.4
shown:
- build: swipl 10.1.12
  times: 4
  runs: 4
- build: swipl 9.0.4
  times: 4
  runs: 4
program: |
  :- table p/2 as subsumptive.
  p(A,A).
  p(_,_).
  ?- p(_,_).
  ?- p(A,A).
results:
  post-processing:
    status: complete
    answers:
    - p(A,A)
    - p(_,_)
  greedy:
    status: complete
    answers:
    - p(A,A)
    - p(_,_)
  local:
    status: complete
    answers:
    - p(A,A)
    - p(_,_)
  swipl:
    status: complete
    answers:
    - p(A,A)
    - p(_,_)
    version: 9.0.4
condition:
  verdict: proved
per_call:
  verdict: proved
goals:
- goal: p(_,_)
  step: 0
  class: sound
  disagree: []
  answers:
  - p(A,A)
  - p(_,_)
  undefined: []
  results:
    post-processing:
      status: complete
      answers:
      - p(A,A)
      - p(_,_)
    greedy:
      status: complete
      answers:
      - p(A,A)
      - p(_,_)
    local:
      status: complete
      answers:
      - p(A,A)
      - p(_,_)
    swipl:
      status: complete
      answers:
      - p(A,A)
      - p(_,_)
      version: 9.0.4
- goal: p(A,A)
  step: 1
  class: engine-bug
  disagree:
  - swipl
  answers:
  - p(A,A)
  undefined: []
  results:
    post-processing:
      status: complete
      answers:
      - p(A,A)
    greedy:
      status: complete
      answers:
      - p(A,A)
    local:
      status: complete
      answers:
      - p(A,A)
    swipl:
      status: complete
      answers:
      - p(A,A)
      - p(A,A)
      version: 9.0.4
deciding_goal: 1
origin:
  seed: 3
  case: 72
  profile: strategies
  clauses: 10
  version: 0.1.0
