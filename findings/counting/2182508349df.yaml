format: 1
id: 2182508349df
class: counting
disagree: []
cause: sum, each derivation counted once
status: known
note: Repeating the fact changes the answer.
dialect: reference
budget: 20000
program: |
  :- table p(sum).
  p(1).
results:
  post-processing:
    status: undefined
    reason: the join of p/1 counts derivations, which a least model cannot do
  greedy:
    status: undefined
    reason: the join of p/1 counts derivations, which a least model cannot do
  batch:
    status: complete
    answers:
    - p(1)
    stream:
    - p(1)
condition:
  verdict: unknown
per_call:
  verdict: unknown
variation:
  change: the clause `p(1).` is repeated
  program: |
    :- table p(sum).
    p(1).
    p(1).
  evaluator: batch
  answers:
  - p(2)
origin:
  seed: 1
  case: 70
  profile: mixed
  clauses: 14
  version: 0.1.0
