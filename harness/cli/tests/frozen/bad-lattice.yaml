format: 1
id: 092e88d579cf
class: bad-lattice
disagree: []
cause: lattice, not associative
status: new
dialect: reference
program: |
  :- table p(lattice(mean/3)).
  mean(A,B,C) :- C is (A+B)//2.
  p(0).
  p(4).
  p(8).
reason: 'the join of p/1 is not associative: 0, 0 and 4 give 2 when joined from the left, but 1 from the right'
results:
  post-processing:
    status: complete
    answers:
    - p(5)
  greedy:
    status: complete
    answers:
    - p(5)
  batch:
    status: complete
    answers:
    - p(5)
    stream:
    - p(0)
    - p(2)
    - p(5)
condition:
  verdict: proved
per_call:
  verdict: proved
variation:
  change: the clauses of p/1 are in reverse order
  program: |
    :- table p(lattice(mean/3)).
    mean(A,B,C) :- C is (A+B)//2.
    p(8).
    p(4).
    p(0).
  evaluator: batch
  answers:
  - p(3)
origin:
  file: bad-lattice.pl
  clauses: 4
  version: 0.1.0
