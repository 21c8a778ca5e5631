format: 1
id: 3a20d76f7923
class: engine-bug
disagree: []
cause: 'crash: max, recursion, compound terms'
status: known
note: SWI-Prolog 9.0.4 crashes once a compound value, or a pair of moded arguments, has been replaced about a dozen times. 9.2.9 answers correctly.
dialect: swi
budget: 200000
engines:
  swipl: 9.0.4
program: |
  :- table p(max).
  p(f(A,B)) :- p(C), C = f(D,_), B is min(D+2,5), A is B-1.
  p(f(A,[0|B])) :- p(C), C = f(D,_), B is D+1, A is B-1.
  p(f(-1,0)).
reason: 'swipl crashed: it was killed by SIGSEGV'
results:
  post-processing:
    status: complete
    answers:
    - p(f(4,[0|5]))
  greedy:
    status: complete
    answers:
    - p(f(4,[0|5]))
  local:
    status: complete
    answers:
    - p(f(4,[0|5]))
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
  case: 15744
  profile: engine
  clauses: 12
  version: 0.1.0
