format: 1
id: 55ad7aa696cf
class: engine-bug
disagree:
- ciao
cause: 'missing answer: recursion'
other_causes:
- 'extra answer: recursion'
status: known
note: Two tables on a cycle lose an answer.
dialect: reference
budget: 200000
engines:
  ciao: 1.25.0
shown:
- build: ciao 1.25.0
  times: 4
  runs: 4
program: |
  :- table p/1.
  p(a).
  p(A) :- h(B,A), h(B,_).
  h(A,b) :- p(A).
  k :- h(_,b).
  ?- k.
  ?- h(b,_).
results:
  post-processing:
    status: complete
    answers:
    - k
    - h(b,b)
  greedy:
    status: complete
    answers:
    - k
    - h(b,b)
  batch:
    status: complete
    answers:
    - k
    - h(b,b)
    stream:
    - k
    - k
    - h(b,b)
  ciao:
    status: complete
    answers:
    - k
    version: 1.25.0
condition:
  verdict: proved
per_call:
  verdict: proved
goals:
- goal: k
  step: 0
  class: sound
  disagree: []
  answers:
  - k
  undefined: []
  results:
    post-processing:
      status: complete
      answers:
      - k
    greedy:
      status: complete
      answers:
      - k
    batch:
      status: complete
      answers:
      - k
      stream:
      - k
      - k
    ciao:
      status: complete
      answers:
      - k
      version: 1.25.0
- goal: h(b,_)
  step: 1
  class: engine-bug
  disagree:
  - ciao
  answers:
  - h(b,b)
  undefined: []
  results:
    post-processing:
      status: complete
      answers:
      - h(b,b)
    greedy:
      status: complete
      answers:
      - h(b,b)
    batch:
      status: complete
      answers:
      - h(b,b)
      stream:
      - h(b,b)
    ciao:
      status: complete
      answers: []
      version: 1.25.0
deciding_goal: 1
origin:
  seed: 1
  case: 220
  profile: engine
  clauses: 12
  version: 0.1.0
