format: 1
id: 1ac3faed0932
class: engine-bug
disagree: []
cause: 'crash: Memory violation: incremental, tnot, undefined, updates'
other_causes:
- 'timeout: incremental, tnot, undefined, updates'
status: known
note: An update below a cycle through tnot/1.
dialect: xsb
budget: 200000
engines:
  xsb: 5.0.0
shown:
- build: xsb 5.0.0
  times: 4
  runs: 4
program: |
  :- table p/0 as incremental.
  :- table q/0 as incremental.
  :- table r/0 as incremental.
  :- dynamic h/1 as incremental.
  p :- h(a), tnot(q).
  q :- r, q.
  r :- tnot(r), tnot(p).
  ?- r.
  ?- asserta(h(a)).
  ?- q.
reason: 'xsb crashed: Memory violation'
crash_report: |
  ++Memory violation occurred during evaluation.
  ++Please report this problem using the XSB bug tracking system accessible from
  ++  http://sourceforge.net/projects/xsb
  ++Please supply the steps necessary to reproduce the bug.
  ++Error[XSB]: [Runtime/C] Exiting XSB abnormally...
results:
  post-processing:
    status: complete
    answers: []
    undefined:
    - r
  greedy:
    status: complete
    answers: []
    undefined:
    - r
  local:
    status: complete
    answers: []
    undefined:
    - r
  xsb:
    status: crash
    reason: Memory violation
    version: 5.0.0
condition:
  verdict: proved
per_call:
  verdict: proved
goals:
- goal: r
  step: 0
  class: sound
  disagree: []
  answers: []
  undefined:
  - r
  results:
    post-processing:
      status: complete
      answers: []
      undefined:
      - r
    greedy:
      status: complete
      answers: []
      undefined:
      - r
    local:
      status: complete
      answers: []
      undefined:
      - r
    xsb:
      status: complete
      answers: []
      undefined:
      - r
      version: 5.0.0
- goal: q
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
    xsb:
      status: crash
      reason: Memory violation
      version: 5.0.0
deciding_goal: 1
origin:
  seed: 3
  case: 789
  profile: engine
  clauses: 12
  version: 0.1.0
