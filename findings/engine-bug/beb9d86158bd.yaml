format: 1
id: beb9d86158bd
class: engine-bug
disagree:
- swipl
cause: 'extra answer: incremental, tnot, recursion, updates, abandoning'
status: known
note: After an exception, a table above an unchanged one is taken for valid.
dialect: swi
budget: 200000
engines:
  swipl: 9.0.4
shown:
- build: swipl 9.0.4
  times: 4
  runs: 4
- build: swipl 10.1.12
  times: 9
  runs: 20
program: |
  :- table p/1 as incremental.
  :- table q/0 as incremental.
  :- dynamic h/1 as incremental.
  :- dynamic k/0.
  p(a) :- p(_), k, throw(k).
  p(a) :- h(0).
  q :- h(0), tnot(p(a)).
  h(0).
  ?- q.
  ?- assertz(h(0)).
  ?- (assertz(k), catch(q,_,fail), fail ; retract(k)).
  ?- q.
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
    - q
    version: 9.0.4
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
      version: 9.0.4
- goal: q
  step: 3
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
      - q
      version: 9.0.4
deciding_goal: 1
origin:
  seed: 13
  case: 2914
  profile: engine
  clauses: 10
  version: 0.1.0
