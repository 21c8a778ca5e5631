format: 1
id: f9a71be704dc
class: engine-bug
disagree: []
cause: 'crash: min, no recursion'
status: known
note: SWI-Prolog 9.0.4 crashes once a compound value, or a pair of moded arguments, has been replaced about a dozen times. 9.2.9 answers correctly.
dialect: swi
budget: 200000
engines:
  swipl: 9.0.4
program: |
  :- table p(min,min).
  p(A,0) :- between(0,11,B), A is 0-B.
  p(0,0).
reason: 'swipl crashed: it was killed by SIGSEGV'
results:
  post-processing:
    status: complete
    answers:
    - p(-11,0)
  greedy:
    status: complete
    answers:
    - p(-11,0)
  local:
    status: complete
    answers:
    - p(-11,0)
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
  case: 91865
  profile: engine
  clauses: 10
  version: 0.1.0
