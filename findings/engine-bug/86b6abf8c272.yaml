format: 1
id: 86b6abf8c272
class: engine-bug
disagree: []
cause: 'crash: plain, recursion'
status: known
note: Yap 6.3.3 crashes on plain tables. No later version was tried.
dialect: yap
budget: 200000
engines:
  yap: 6.3.3
program: |
  :- table p/0.
  :- table q/1.
  p :- q(_), p.
  p.
  q(0).
reason: 'yap crashed: YAP OOOPS: tried to access illegal address ADDRESS!!!!.'
results:
  post-processing:
    status: complete
    answers:
    - p
    - q(0)
  greedy:
    status: complete
    answers:
    - p
    - q(0)
  batch:
    status: complete
    answers:
    - p
    - q(0)
    stream:
    - p
    - q(0)
  yap:
    status: crash
    reason: 'YAP OOOPS: tried to access illegal address ADDRESS!!!!.'
    version: 6.3.3
condition:
  verdict: proved
per_call:
  verdict: proved
origin:
  seed: 1
  case: 1059
  profile: engine
  clauses: 15
  version: 0.1.0
