format: 1
id: d88ac7afe59c
class: unbounded
disagree: []
cause: max, cycle improves for ever
status: known
note: The value improves for ever, so no evaluator ends.
dialect: reference
budget: 20000
program: |
  :- table p(max).
  p(0).
  p(A) :- p(B), A is B+1.
results:
  post-processing:
    status: stopped
    reason: the budget ran out; the key of p(665) had changed 665 times and was still changing
  greedy:
    status: stopped
    reason: the budget ran out; the key of p(1331) had changed 1331 times and was still changing
  batch:
    status: stopped
    reason: the budget ran out; the key of p(1426) had changed 1426 times and was still changing
condition:
  verdict: proved
per_call:
  verdict: proved
origin:
  file: endless.pl
  clauses: 2
  version: 0.1.0
