format: 1
id: 1628061ed462
class: engine-bug
disagree: []
cause: 'error: instantiation_error: incremental, subgoal_abstract, recursion, updates'
other_causes:
- 'any: incremental, subgoal_abstract, updates'
- 'any: monotonic, subgoal_abstract, updates'
status: known
note: A table for an abstracted call is evaluated again.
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
  :- table p/1 as (incremental,subgoal_abstract(1)).
  :- dynamic h/1 as incremental.
  p(A) :- h(_), p(A).
  p(a) :- p(f(f(a))).
  ?- p(_).
  ?- assertz(h(a)).
  ?- p(f(f(a))).
reason: 'swipl raised an error: instantiation_error'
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
    status: error
    reason: instantiation_error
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
- goal: p(f(f(a)))
  step: 2
  class: engine-bug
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
      status: error
      reason: instantiation_error
      version: 10.1.12
deciding_goal: 1
origin:
  seed: 1
  case: 1250
  profile: engine
  clauses: 14
  version: 0.1.0
