format: 1
id: ec3a37a1c286
class: engine-bug
disagree: []
cause: 'crash: Memory violation: subsumptive, recursion, abandoning'
other_causes:
- 'any: subsumptive, abandoning'
status: known
note: A subsumptive table is called again after an exception.
dialect: xsb
budget: 200000
engines:
  xsb: 5.0.0
shown:
- build: xsb 5.0.0
  times: 4
  runs: 4
program: |
  :- table p/1 as subsumptive.
  :- table q/0 as subsumptive.
  :- dynamic h/0.
  p(a) :- p(a), h, throw(h).
  p(a).
  q :- p(_).
  ?- (assertz(h), catch(q,_,fail), fail ; retract(h)).
  ?- p(_).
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
  xsb:
    status: crash
    reason: Memory violation
    version: 5.0.0
condition:
  verdict: proved
per_call:
  verdict: proved
origin:
  seed: 21
  case: 19
  profile: engine
  clauses: 11
  version: 0.1.0
