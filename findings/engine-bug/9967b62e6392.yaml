format: 1
id: 9967b62e6392
class: engine-bug
disagree: []
cause: 'error: uninstantiation_error: abolishing'
status: known
note: A table cannot be called after abolish_all_tables.
dialect: swi
budget: 200000
engines:
  scryer: 0.10.0
shown:
- build: scryer 0.10.0
  times: 4
  runs: 4
program: |
  :- table p/0.
  ?- p.
  ?- abolish_all_tables.
  ?- p.
reason: 'scryer raised an error: uninstantiation_error([])'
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
  scryer:
    status: error
    reason: uninstantiation_error([])
    version: 0.10.0
condition:
  verdict: proved
per_call:
  verdict: proved
goals:
- goal: p
  step: 0
  class: sound
  disagree: []
  answers: []
  undefined: []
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
    scryer:
      status: complete
      answers: []
      version: 0.10.0
- goal: p
  step: 2
  class: engine-bug
  disagree: []
  answers: []
  undefined: []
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
    scryer:
      status: error
      reason: uninstantiation_error([])
      version: 0.10.0
deciding_goal: 1
origin:
  seed: 1
  case: 1
  profile: engine
  clauses: 16
  version: 0.1.0
