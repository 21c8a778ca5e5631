format: 1
id: 0be2f4a219ec
class: engine-bug
disagree:
- scryer
cause: 'repeated answer: variables'
status: known
note: An answer with a variable is given twice.
dialect: swi
budget: 200000
engines:
  scryer: 0.10.0
shown:
- build: scryer 0.10.0
  times: 4
  runs: 4
program: |
  :- table p/1.
  p(_).
  p(_).
results:
  post-processing:
    status: complete
    answers:
    - p(_)
  greedy:
    status: complete
    answers:
    - p(_)
  local:
    status: complete
    answers:
    - p(_)
  scryer:
    status: complete
    answers:
    - p(_)
    - p(_)
    version: 0.10.0
condition:
  verdict: proved
per_call:
  verdict: proved
origin:
  seed: 1
  case: 32
  profile: engine
  clauses: 7
  version: 0.1.0
