format: 1
id: 0142992caddd
class: engine-bug
disagree:
- xsb
cause: 'extra answer: subgoal_abstract, recursion'
status: known
note: An abstracted call gets an answer that it does not have.
dialect: xsb
budget: 200000
engines:
  xsb: 5.0.0
shown:
- build: xsb 5.0.0
  times: 4
  runs: 4
program: |
  :- table p/2 as subgoal_abstract(1).
  p(a,A) :- h(A), p(A,_).
  p(A,A) :- h(A).
  h(f(f(a))).
  ?- p(_,f(f(b))).
results:
  post-processing:
    status: complete
    answers: []
  greedy:
    status: complete
    answers: []
  local:
    status: complete
    answers: []
  xsb:
    status: complete
    answers:
    - p(f(f(a)),f(f(b)))
    version: 5.0.0
condition:
  verdict: proved
per_call:
  verdict: proved
origin:
  seed: 21
  case: 2011
  profile: engine
  clauses: 16
  version: 0.1.0
