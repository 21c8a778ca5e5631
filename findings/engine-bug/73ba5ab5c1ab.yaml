format: 1
id: 73ba5ab5c1ab
class: engine-bug
disagree: []
cause: 'crash: max and min, recursion'
status: known
note: SWI-Prolog 9.0.4 crashes once a compound value, or a pair of moded arguments, has been replaced about a dozen times. 9.2.9 answers correctly.
dialect: swi
budget: 200000
engines:
  swipl: 9.0.4
program: |
  :- table p(min,max).
  p(1,0).
  p(0,A) :- p(_,B), A is min(B+1,11).
reason: 'swipl crashed: it was killed by SIGSEGV'
results:
  post-processing:
    status: complete
    answers:
    - p(0,11)
  greedy:
    status: complete
    answers:
    - p(0,11)
  local:
    status: complete
    answers:
    - p(0,11)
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
  case: 18812
  profile: engine
  clauses: 4
  version: 0.1.0
