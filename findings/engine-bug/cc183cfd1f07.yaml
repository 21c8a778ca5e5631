format: 1
id: cc183cfd1f07
class: engine-bug
disagree:
- xsb
cause: 'repeated answer: subsumptive, variables'
status: known
note: A more general table gives a call one answer twice.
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
  p(_,a).
  p(A,A).
  h :- p(_,_).
  ?- h.
  ?- p(a,_).
results:
  post-processing:
    status: complete
    answers:
    - h
    - p(a,a)
  greedy:
    status: complete
    answers:
    - h
    - p(a,a)
  local:
    status: complete
    answers:
    - h
    - p(a,a)
  xsb:
    status: complete
    answers:
    - h
    - p(a,a)
    version: 5.0.0
condition:
  verdict: proved
per_call:
  verdict: proved
goals:
- goal: h
  step: 0
  class: sound
  disagree: []
  answers:
  - h
  undefined: []
  results:
    post-processing:
      status: complete
      answers:
      - h
    greedy:
      status: complete
      answers:
      - h
    local:
      status: complete
      answers:
      - h
    xsb:
      status: complete
      answers:
      - h
      version: 5.0.0
- goal: p(a,_)
  step: 1
  class: engine-bug
  disagree:
  - xsb
  answers:
  - p(a,a)
  undefined: []
  results:
    post-processing:
      status: complete
      answers:
      - p(a,a)
    greedy:
      status: complete
      answers:
      - p(a,a)
    local:
      status: complete
      answers:
      - p(a,a)
    xsb:
      status: complete
      answers:
      - p(a,a)
      - p(a,a)
      version: 5.0.0
deciding_goal: 1
origin:
  seed: 3
  case: 36
  profile: engine
  clauses: 11
  version: 0.1.0
