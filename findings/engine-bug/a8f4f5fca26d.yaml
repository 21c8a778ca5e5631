format: 1
id: a8f4f5fca26d
class: engine-bug
disagree:
- xsb
cause: 'missing answer: plain'
status: known
note: A plain table loses an answer.
dialect: xsb
engines:
  xsb: 5.0.0
shown:
- build: xsb 5.0.0
  times: 4
  runs: 4
program: |
  :- table p/2.
  p(a,1) :- p(_,_).
  p(b,0) :- p(_,_).
  p(a,0).
  p(a,0) :- p(b,_), p(a,_).
  ?- p(a,_).
results:
  post-processing:
    status: complete
    answers:
    - p(a,0)
    - p(a,1)
  greedy:
    status: complete
    answers:
    - p(a,0)
    - p(a,1)
  local:
    status: complete
    answers:
    - p(a,0)
    - p(a,1)
  xsb:
    status: complete
    answers:
    - p(a,0)
    version: 5.0.0
condition:
  verdict: proved
per_call:
  verdict: proved
origin:
  file: xk.pl
  clauses: 4
  version: 0.1.0
