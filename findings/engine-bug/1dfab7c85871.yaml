format: 1
id: 1dfab7c85871
class: engine-bug
disagree: []
cause: 'crash: Memory violation: subsumptive, tnot, undefined, abolishing'
status: known
note: A subsumptive table on a cycle through tnot/1, after another is abolished.
dialect: xsb
engines:
  xsb: 5.0.0
shown:
- build: xsb 5.0.0
  times: 4
  runs: 4
program: |
  :- table p/2.
  :- table q/2 as subsumptive.
  p(A,a) :- node(A), tnot(q(A,A)).
  q(b,A) :- node(B), tnot(q(c,B)), q(A,A), h(B,B).
  q(A,B) :- tnot(q(a,a)), node(A), node(B).
  h(A,B) :- e, node(A), tnot(p(A,A)), node(B).
  node(a).
  e.
  ?- q(_,_).
  ?- abolish_table_subgoals(p(_,_)).
  ?- q(_,b).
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
    - q(a,a)
    - q(b,a)
  greedy:
    status: complete
    answers: []
    undefined:
    - q(a,a)
    - q(b,a)
  local:
    status: complete
    answers: []
    undefined:
    - q(a,a)
    - q(b,a)
  xsb:
    status: crash
    reason: Memory violation
    version: 5.0.0
condition:
  verdict: proved
per_call:
  verdict: proved
goals:
- goal: q(_,_)
  step: 0
  class: sound
  disagree: []
  answers: []
  undefined:
  - q(a,a)
  - q(b,a)
  results:
    post-processing:
      status: complete
      answers: []
      undefined:
      - q(a,a)
      - q(b,a)
    greedy:
      status: complete
      answers: []
      undefined:
      - q(a,a)
      - q(b,a)
    local:
      status: complete
      answers: []
      undefined:
      - q(a,a)
      - q(b,a)
    xsb:
      status: complete
      answers: []
      undefined:
      - q(a,a)
      - q(b,a)
      version: 5.0.0
- goal: q(_,b)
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
  file: x5min.pl
  clauses: 6
  version: 0.1.0
