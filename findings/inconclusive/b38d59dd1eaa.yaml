format: 1
id: b38d59dd1eaa
class: inconclusive
disagree: []
cause: budget ran out
status: known
note: The value improves until a limit that is beyond the budget.
dialect: reference
budget: 20000
program: |
  :- table p(max).
  p(0).
  p(A) :- p(B), A is min(B+1,1000000).
reason: 'greedy stopped: the budget ran out; the key of p(1331) had changed 1331 times and was still changing'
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
  file: far.pl
  clauses: 2
  version: 0.1.0
