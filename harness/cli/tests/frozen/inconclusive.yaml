format: 1
id: d88ac7afe59c
class: inconclusive
disagree: []
cause: budget ran out
status: new
dialect: reference
budget: 2000
program: |
  :- table up(max).
  up(0).
  up(N) :- up(M), N is M+1.
reason: 'greedy stopped: the budget ran out; the key of up(131) had changed 131 times and was still changing'
results:
  post-processing:
    status: stopped
    reason: the budget ran out; the key of up(65) had changed 65 times and was still changing
  greedy:
    status: stopped
    reason: the budget ran out; the key of up(131) had changed 131 times and was still changing
  batch:
    status: stopped
    reason: the budget ran out; the key of up(109) had changed 109 times and was still changing
condition:
  verdict: proved
per_call:
  verdict: proved
origin:
  file: inconclusive.pl
  clauses: 2
  version: 0.1.0
