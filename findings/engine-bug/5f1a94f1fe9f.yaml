format: 1
id: 5f1a94f1fe9f
class: engine-bug
disagree: []
cause: 'crash: min, no recursion, compound terms'
status: known
note: SWI-Prolog 9.0.4 crashes once a compound value, or a pair of moded arguments, has been replaced about a dozen times. 9.2.9 answers correctly.
dialect: swi
budget: 200000
engines:
  swipl: 9.0.4
program: |
  :- table p(min).
  p(f(A,[])) :- between(0,13,B), A is 0-B.
reason: 'swipl crashed: it was killed by SIGSEGV'
results:
  post-processing:
    status: complete
    answers:
    - p(f(-13,[]))
  greedy:
    status: complete
    answers:
    - p(f(-13,[]))
  local:
    status: complete
    answers:
    - p(f(-13,[]))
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
  case: 7672
  profile: engine
  clauses: 2
  version: 0.1.0
