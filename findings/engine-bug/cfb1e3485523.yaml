format: 1
id: cfb1e3485523
class: engine-bug
disagree:
- swipl
cause: 'missing answer: incremental, monotonic, lazy, updates, abolishing'
status: known
note: An incremental table loses the lazy table below it when that is abolished.
dialect: swi
engines:
  swipl: 10.1.12
shown:
- build: swipl 10.1.12
  times: 4
  runs: 4
program: |
  :- table p/0 as (monotonic,lazy).
  :- table q/1 as incremental.
  :- dynamic d/2 as (incremental,monotonic).
  :- dynamic e/2 as (incremental,monotonic).
  p :- d(_,a).
  q(A) :- p, node(A).
  node(a).
  ?- q(_).
  ?- abolish_table_subgoals(p).
  ?- assertz(d(b,a)).
  ?- q(_).
results:
  post-processing:
    status: complete
    answers:
    - q(a)
  greedy:
    status: complete
    answers:
    - q(a)
  local:
    status: complete
    answers:
    - q(a)
  swipl:
    status: complete
    answers: []
    version: 10.1.12
condition:
  verdict: proved
per_call:
  verdict: proved
goals:
- goal: q(_)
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
- goal: q(_)
  step: 3
  class: engine-bug
  disagree:
  - swipl
  answers:
  - q(a)
  undefined: []
  results:
    post-processing:
      status: complete
      answers:
      - q(a)
    greedy:
      status: complete
      answers:
      - q(a)
    local:
      status: complete
      answers:
      - q(a)
    swipl:
      status: complete
      answers: []
      version: 10.1.12
deciding_goal: 1
origin:
  file: l3.pl
  clauses: 3
  version: 0.1.0
