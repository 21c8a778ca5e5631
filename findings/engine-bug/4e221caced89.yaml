format: 1
id: 4e221caced89
class: engine-bug
disagree: []
cause: 'error: type_error: modes, shared'
other_causes:
- 'error: type_error: monotonic, shared'
- 'any: modes, shared'
- 'any: monotonic, shared'
- 'any: shared, subgoal_abstract'
status: known
note: A complete shared table is handed out as its compiled clause.
dialect: swi
budget: 200000
engines:
  swipl: 10.1.12
shown:
- build: swipl 10.1.12
  times: 4
  runs: 4
- build: swipl 9.0.4
  times: 4
  runs: 4
program: |
  :- table p(min) as shared.
  ?- p(_).
  ?- p(_).
reason: 'swipl raised an error: type_error(trie,fail)'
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
  swipl:
    status: error
    reason: type_error(trie,fail)
    version: 10.1.12
condition:
  verdict: proved
per_call:
  verdict: proved
goals:
- goal: p(_)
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
    swipl:
      status: complete
      answers: []
      version: 10.1.12
- goal: p(_)
  step: 1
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
    swipl:
      status: error
      reason: type_error(trie,fail)
      version: 10.1.12
deciding_goal: 1
origin:
  seed: 1
  case: 3252
  profile: engine
  clauses: 14
  version: 0.1.0
