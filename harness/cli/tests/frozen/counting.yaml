format: 1
id: 99658ae1b6c5
class: counting
disagree: []
cause: sum, each derivation counted once
status: new
dialect: reference
program: |
  :- table total(sum).
  total(2).
  total(5).
results:
  post-processing:
    status: undefined
    reason: the join of total/1 counts derivations, which a least model cannot do
  greedy:
    status: undefined
    reason: the join of total/1 counts derivations, which a least model cannot do
  batch:
    status: complete
    answers:
    - total(7)
    stream:
    - total(2)
    - total(7)
condition:
  verdict: unknown
per_call:
  verdict: unknown
variation:
  change: the clause `total(2).` is repeated
  program: |
    :- table total(sum).
    total(2).
    total(2).
    total(5).
  evaluator: batch
  answers:
  - total(9)
origin:
  file: counting.pl
  clauses: 2
  version: 0.1.0
