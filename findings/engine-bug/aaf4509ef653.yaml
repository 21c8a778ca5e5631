format: 1
id: aaf4509ef653
class: engine-bug
disagree: []
cause: 'crash: max and min, no recursion'
status: known
note: SWI-Prolog 9.0.4 crashes once a compound value, or a pair of moded arguments, has been replaced about a dozen times. 9.2.9 answers correctly.
dialect: swi
budget: 200000
engines:
  swipl: 9.0.4
program: |
  :- table p(max,min).
  p(A,0) :- between(0,12,A).
reason: 'swipl crashed: it was killed by SIGSEGV'
results:
  post-processing:
    status: complete
    answers:
    - p(12,0)
  greedy:
    status: complete
    answers:
    - p(12,0)
  local:
    status: complete
    answers:
    - p(12,0)
  swipl:
    status: crash
    reason: it was killed by SIGSEGV
    version: 9.0.4
condition:
  verdict: proved
per_call:
  verdict: proved
origin:
  seed: 1
  case: 24375
  profile: engine
  clauses: 13
  version: 0.1.0
