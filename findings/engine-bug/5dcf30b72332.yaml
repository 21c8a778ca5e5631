format: 1
id: 5dcf30b72332
class: engine-bug
disagree: []
cause: 'crash: max, no recursion, compound terms'
status: known
note: SWI-Prolog 9.0.4 crashes once a compound value, or a pair of moded arguments, has been replaced about a dozen times. 9.2.9 answers correctly.
dialect: swi
budget: 200000
engines:
  swipl: 9.0.4
program: |
  :- table p(max).
  p(A-[]) :- between(0,11,A).
  p(0).
reason: 'swipl crashed: it was killed by SIGSEGV'
results:
  post-processing:
    status: complete
    answers:
    - p(11-[])
  greedy:
    status: complete
    answers:
    - p(11-[])
  local:
    status: complete
    answers:
    - p(11-[])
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
  case: 348
  profile: engine
  clauses: 4
  version: 0.1.0
