format: 1
id: ccdf5ea4f836
class: engine-bug
disagree: []
cause: 'error: type_error: modes, shared'
status: known
note: An empty shared table with a mode is called twice.
dialect: swi
budget: 200000
engines:
  swipl: 10.1.12
shown:
- build: swipl 10.1.12
  times: 4
  runs: 4
program: |
  :- table p(min) as shared.
  h :- p(_).
  ?- h.
  ?- h.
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
- goal: h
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
- goal: h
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
  case: 13
  profile: strategies
  clauses: 9
  version: 0.1.0
