format: 1
id: 703534918f3c
class: engine-bug
disagree: []
cause: 'crash: lattice, no recursion, compound terms'
status: known
note: SWI-Prolog 9.0.4 crashes once a compound value, or a pair of moded arguments, has been replaced about a dozen times. 9.2.9 answers correctly.
dialect: swi
budget: 200000
engines:
  swipl: 9.0.4
program: |
  :- table p(lattice(join/3)).
  p([A]) :- h(A), h(_).
  h(1).
  h(0).
  h(2).
  h(3).
  h(4).
  h(5).
  h(6).
  h(7).
  h(8).
  h(9).
  h(10).
  h(11).
  join(_,A,B) :- B = A.
reason: 'swipl crashed: it was killed by SIGSEGV'
results:
  post-processing:
    status: complete
    answers:
    - p([11])
  greedy:
    status: complete
    answers:
    - p([11])
  local:
    status: complete
    answers:
    - p([11])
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
  case: 1304
  profile: engine
  clauses: 73
  version: 0.1.0
