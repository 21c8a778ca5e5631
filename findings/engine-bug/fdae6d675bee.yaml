format: 1
id: fdae6d675bee
class: engine-bug
disagree: []
cause: 'error: existence_error: subsumptive, incremental, updates'
other_causes:
- 'any: subsumptive, incremental, updates'
- 'any: subsumptive, shared, abolishing'
- 'error: type_error: subsumptive, incremental, updates'
- 'any: subsumptive, shared, abandoning'
status: known
note: A subsumptive table is evaluated again.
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
  :- table p/0 as (subsumptive,incremental).
  :- dynamic h/1 as incremental.
  p :- h(_).
  ?- p.
  ?- asserta(h(a)).
  ?- p.
reason: 'swipl raised an error: existence_error(reset,call_info(ret,fresh(ADDRESS,ADDRESS)))'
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
    status: error
    reason: existence_error(reset,call_info(ret,fresh(ADDRESS,ADDRESS)))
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
      status: error
      reason: existence_error(reset,call_info(ret,fresh(ADDRESS,ADDRESS)))
      version: 10.1.12
deciding_goal: 1
origin:
  seed: 1
  case: 84
  profile: engine
  clauses: 14
  version: 0.1.0
