format: 1
id: ada8bdd8eda3
class: engine-bug
disagree: []
cause: 'crash: Memory violation: subsumptive, abolishing'
status: known
note: A subsumptive table is called after it was abolished.
dialect: xsb
engines:
  xsb: 5.0.0
shown:
- build: xsb 5.0.0
  times: 4
  runs: 4
program: |
  :- table p/1.
  :- table q/0 as subsumptive.
  :- dynamic d/0.
  :- dynamic e/1.
  q :- q, (q ; d).
  ?- q.
  ?- abolish_table_subgoals(q).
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
    xsb:
      status: complete
      answers: []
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
  file: x102.pl
  clauses: 1
  version: 0.1.0
