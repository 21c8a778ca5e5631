format: 1
id: bc915ae57a87
class: engine-bug
disagree: []
cause: 'crash: min, recursion, compound terms'
status: known
note: SWI-Prolog 9.0.4 crashes once a compound value, or a pair of moded arguments, has been replaced about a dozen times. 9.2.9 answers correctly.
dialect: swi
budget: 200000
engines:
  swipl: 9.0.4
program: |
  :- table p(min).
  p(f(0,[])).
  p(A) :- h(A), p(_).
  h(0).
  h(1).
  h(2).
  h(3).
  h(4).
  h(5).
  h(6).
  h(7).
  h(8).
  h(9).
  h(10).
reason: 'swipl crashed: it was killed by SIGSEGV'
results:
  post-processing:
    status: complete
    answers:
    - p(0)
  greedy:
    status: complete
    answers:
    - p(0)
  local:
    status: complete
    answers:
    - p(0)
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
  case: 10430
  profile: engine
  clauses: 48
  version: 0.1.0
