format: 1
id: 72ec2cc61439
class: bad-lattice
disagree: []
cause: lattice, not associative
status: known
note: An average is no join.
dialect: reference
budget: 20000
program: |
  :- table p(lattice(join/3)).
  p(A) :- between(0,2,A).
  join(A,B,C) :- C is (A+B)//2.
reason: 'the join of p/1 is not associative: 0, 0 and 2 give 1 when joined from the left, but 0 from the right'
results:
  post-processing:
    status: complete
    answers:
    - p(1)
  greedy:
    status: complete
    answers:
    - p(1)
  batch:
    status: complete
    answers:
    - p(1)
    stream:
    - p(0)
    - p(1)
condition:
  verdict: proved
per_call:
  verdict: proved
origin:
  seed: 1
  case: 1082
  profile: mixed
  clauses: 14
  version: 0.1.0
