format: 1
id: 2f23d1f2ad9d
class: engine-bug
disagree:
- xsb
cause: 'extra answer: subsumptive, tnot, undefined'
other_causes:
- 'extra answer: subsumptive, tnot, undefined, variables'
- 'wrong truth value: subsumptive, tnot, undefined, variables'
status: known
note: A subsumptive table takes an undefined answer for true.
dialect: xsb
budget: 200000
engines:
  xsb: 5.0.0
shown:
- build: xsb 5.0.0
  times: 4
  runs: 4
program: |
  :- table p/2 as subsumptive.
  p(a,a) :- p(A,A).
  p(b,b) :- tnot(p(b,b)).
results:
  post-processing:
    status: complete
    answers: []
    undefined:
    - p(a,a)
    - p(b,b)
  greedy:
    status: complete
    answers: []
    undefined:
    - p(a,a)
    - p(b,b)
  local:
    status: complete
    answers: []
    undefined:
    - p(a,a)
    - p(b,b)
  xsb:
    status: complete
    answers:
    - p(a,a)
    undefined:
    - p(b,b)
    version: 5.0.0
condition:
  verdict: proved
per_call:
  verdict: proved
origin:
  seed: 3
  case: 364
  profile: engine
  clauses: 9
  version: 0.1.0
