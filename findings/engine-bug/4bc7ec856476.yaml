format: 1
id: 4bc7ec856476
class: engine-bug
disagree: []
cause: 'crash: lattice, recursion, compound terms'
status: known
note: SWI-Prolog 9.0.4 crashes once a compound value, or a pair of moded arguments, has been replaced about a dozen times. 9.2.9 answers correctly.
dialect: swi
budget: 200000
engines:
  swipl: 9.0.4
program: |
  :- table p(lattice(join/3)).
  p(A) :- p(A).
  p([A]) :- h(A).
  h(11).
  h(6).
  h(0).
  h(1).
  h(2).
  h(4).
  h(3).
  h(10).
  h(5).
  h(9).
  h(7).
  h(8).
  join(A,B,C) :- ord_union(A,B,C).
reason: 'swipl crashed: it was killed by SIGSEGV'
results:
  post-processing:
    status: stopped
    reason: the budget ran out; the model had 63 values for the key of p([0,1,2,4,6,11]) and was still growing
  greedy:
    status: complete
    answers:
    - p([0,1,2,3,4,5,6,7,8,9,10,11])
  local:
    status: complete
    answers:
    - p([0,1,2,3,4,5,6,7,8,9,10,11])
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
  case: 38808
  profile: engine
  clauses: 50
  version: 0.1.0
