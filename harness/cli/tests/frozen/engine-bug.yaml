format: 1
id: 7b275e35de49
class: engine-bug
disagree:
- swipl
cause: 'wrong answers: min, no recursion'
status: new
dialect: swi
engines:
  swipl: 9.0.4
program: |
  :- table cost(min).
  cost(4).
  cost(1).
results:
  post-processing:
    status: complete
    answers:
    - cost(1)
  greedy:
    status: complete
    answers:
    - cost(1)
  local:
    status: complete
    answers:
    - cost(1)
  swipl:
    status: complete
    answers:
    - cost(4)
    version: 9.0.4
condition:
  verdict: proved
per_call:
  verdict: proved
origin:
  file: engine-bug.pl
  clauses: 2
  version: 0.1.0
