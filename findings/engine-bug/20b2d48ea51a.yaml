format: 1
id: 20b2d48ea51a
class: engine-bug
disagree: []
cause: 'timeout: recursion'
status: known
note: A table without arguments is not tabled.
dialect: bprolog
budget: 200000
engines:
  picat: 3.9#6
shown:
- build: picat 3.9#6
  times: 4
  runs: 4
program: |
  :- table p/0.
  p :- p.
reason: 'picat did not finish: it did not finish'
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
  picat:
    status: timeout
    reason: it did not finish
    version: 3.9#6
condition:
  verdict: proved
per_call:
  verdict: proved
origin:
  seed: 1
  case: 2
  profile: engine
  clauses: 3
  version: 0.1.0
