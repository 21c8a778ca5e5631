format: 1
id: 952f38298b47
class: engine-bug
disagree:
- xsb
cause: 'missing answer: recursion'
status: known
note: A plain table loses an answer.
dialect: xsb
budget: 200000
engines:
  xsb: 5.0.0
shown:
- build: xsb 5.0.0
  times: 4
  runs: 4
program: |
  :- table p/1.
  p(A) :- h(A), p(a).
  p(a).
  h(a) :- p(_).
  ?- h(a).
results:
  post-processing:
    status: complete
    answers:
    - h(a)
  greedy:
    status: complete
    answers:
    - h(a)
  local:
    status: complete
    answers:
    - h(a)
  xsb:
    status: complete
    answers: []
    version: 5.0.0
condition:
  verdict: proved
per_call:
  verdict: proved
origin:
  seed: 2
  case: 1256
  profile: mixed
  clauses: 9
  version: 0.1.0
