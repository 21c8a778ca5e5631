format: 1
id: c5f45edb0919
class: order-dependent
disagree: []
cause: first, key ends on a tie
status: new
dialect: reference
program: |
  :- table pick(first).
  pick(tea).
  pick(coffee).
results:
  post-processing:
    status: complete
    answers:
    - pick(tea)
  greedy:
    status: complete
    answers:
    - pick(tea)
  batch:
    status: complete
    answers:
    - pick(tea)
    stream:
    - pick(tea)
condition:
  verdict: proved
per_call:
  verdict: proved
variation:
  change: the clauses of pick/1 are in reverse order
  program: |
    :- table pick(first).
    pick(coffee).
    pick(tea).
  evaluator: batch
  answers:
  - pick(coffee)
origin:
  file: order-dependent.pl
  clauses: 2
  version: 0.1.0
