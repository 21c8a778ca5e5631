format: 1
id: c670593428ef
class: engine-bug
disagree: []
cause: 'crash: Memory violation: subsumptive, abolishing'
other_causes:
- 'timeout: subsumptive, abolishing'
status: known
note: Abolishing a subsumptive table by its subgoals.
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
  ?- p(a).
  ?- p(_).
  ?- abolish_table_subgoals(p(_)).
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
condition:
  verdict: proved
per_call:
  verdict: proved
goals:
- goal: p(a)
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
    xsb:
      status: complete
      answers: []
      version: 5.0.0
- goal: p(_)
  step: 1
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
  seed: 4
  case: 929
  profile: updates
  clauses: 4
  version: 0.1.0
