format: 1
id: 59ec430a2817
class: engine-bug
disagree: []
cause: 'crash: SIGABRT: incremental, tnot, undefined, updates'
other_causes:
- 'crash: SIGSEGV in propagate_to_answer'
- 'crash: SIGSEGV in code at 0x..bfb'
status: known
note: Simplification writes to a component that has been freed.
dialect: swi
budget: 200000
engines:
  swipl: 10.1.12
shown:
- build: swipl 10.1.12
  times: 4
  runs: 4
- build: swipl 9.0.4
  times: 0
  runs: 7
program: |
  :- table p/1 as incremental.
  :- table q/2.
  :- dynamic h/1 as incremental.
  p(a) :- tnot(p(a)).
  p(a) :- h(_).
  q(A,A) :- p(A).
  q(b,a) :- p(_).
  q(c,a) :- q(A,A).
  ?- q(c,_).
  ?- q(_,_).
  ?- assertz(h(a)).
  ?- p(a).
reason: 'swipl crashed: it was killed by SIGABRT'
results:
  post-processing:
    status: complete
    answers:
    - p(a)
    undefined:
    - q(c,a)
    - q(a,a)
    - q(b,a)
  greedy:
    status: complete
    answers:
    - p(a)
    undefined:
    - q(c,a)
    - q(a,a)
    - q(b,a)
  local:
    status: complete
    answers:
    - p(a)
    undefined:
    - q(c,a)
    - q(a,a)
    - q(b,a)
  swipl:
    status: crash
    reason: it was killed by SIGABRT
    version: 10.1.12
condition:
  verdict: proved
per_call:
  verdict: proved
goals:
- goal: q(c,_)
  step: 0
  class: sound
  disagree: []
  answers: []
  undefined:
  - q(c,a)
  results:
    post-processing:
      status: complete
      answers: []
      undefined:
      - q(c,a)
    greedy:
      status: complete
      answers: []
      undefined:
      - q(c,a)
    local:
      status: complete
      answers: []
      undefined:
      - q(c,a)
    swipl:
      status: complete
      answers: []
      undefined:
      - q(c,a)
      version: 10.1.12
- goal: q(_,_)
  step: 1
  class: sound
  disagree: []
  answers: []
  undefined:
  - q(a,a)
  - q(b,a)
  - q(c,a)
  results:
    post-processing:
      status: complete
      answers: []
      undefined:
      - q(a,a)
      - q(b,a)
      - q(c,a)
    greedy:
      status: complete
      answers: []
      undefined:
      - q(a,a)
      - q(b,a)
      - q(c,a)
    local:
      status: complete
      answers: []
      undefined:
      - q(a,a)
      - q(b,a)
      - q(c,a)
    swipl:
      status: complete
      answers: []
      undefined:
      - q(a,a)
      - q(b,a)
      - q(c,a)
      version: 10.1.12
- goal: p(a)
  step: 3
  class: engine-bug
  disagree: []
  answers:
  - p(a)
  undefined: []
  results:
    post-processing:
      status: complete
      answers:
      - p(a)
    greedy:
      status: complete
      answers:
      - p(a)
    local:
      status: complete
      answers:
      - p(a)
    swipl:
      status: crash
      reason: it was killed by SIGABRT
      version: 10.1.12
deciding_goal: 2
origin:
  seed: 1
  case: 785
  profile: negation
  clauses: 27
  version: 0.1.0
