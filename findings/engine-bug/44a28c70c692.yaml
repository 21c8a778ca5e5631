format: 1
id: 44a28c70c692
class: engine-bug
disagree:
- xsb
cause: 'missing answer: tnot, undefined'
status: known
note: An undefined answer is taken for false.
dialect: xsb
budget: 200000
engines:
  xsb: 5.0.0
shown:
- build: xsb 5.0.0
  times: 4
  runs: 4
program: |
  :- table p/0.
  :- table q/1.
  p :- tnot(p).
  p :- q(_).
  q(a) :- p, tnot(p), tnot(q(a)).
  ?- q(a).
results:
  post-processing:
    status: complete
    answers: []
    undefined:
    - q(a)
  greedy:
    status: complete
    answers: []
    undefined:
    - q(a)
  local:
    status: complete
    answers: []
    undefined:
    - q(a)
  xsb:
    status: complete
    answers: []
    version: 5.0.0
condition:
  verdict: proved
per_call:
  verdict: proved
origin:
  seed: 21
  case: 146
  profile: engine
  clauses: 9
  version: 0.1.0
