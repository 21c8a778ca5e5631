% a join that evaluates a compound counts
% class: counting
:- table p(lattice(j/3)).
j(A,B,C) :- C is min(A,B).
p(4-0). p(7).

%% a bound call makes calls that a general one never does
% class: sound
% warning: call-dependent
% post-processing: q(a) ; q(b)
:- table p/0, q/1.
p :- q(X), X == a.
q(a).
q(X) :- X \= a, X = b, p.
?- q(_).
?- q(b).

%% a rule that passes its own argument to an entailed call depends on its call
% class: split
% warning: call-dependent
:- aggregate p(entail(min)).
:- table q/1.
p(1).
q(A) :- p(A).
q(0) :- q(2).

%% a loss is found although ordering all of an endless model's values would take the whole budget
% options: --budget 20000
% class: unsound
:- table p(lattice(least/3)).
least(A,B,B) :- B < A.
p(1).
p(A) :- p(B), A is B + 1.
p(A) :- p(B), A is B mod 2.

%% very many derivations from few atoms do not use up the search
% options: --budget 400000
% class: sound
% condition: holds
:- table p(max).
p(0). p(1). p(2).
p(2) :- p(A), between(1,4000,_), A * A =\= 3.

%% a tie below the goal excuses a disagreement that it accounts for
% options: --dialect swi
% class: order-dependent
% disagree: local
:- table n/1, pick(first), use/1.
n(b). n(a).
pick(X) :- n(X).
use(X) :- pick(X).
?- use(_).

%% no choice of a tie gives both values
% class: leak
% disagree: batch
:- table pick(last), use/1.
pick(a). pick(b).
use(X) :- pick(X).
?- use(_).

%% a tie in the same stratum is a loss
% condition: violated
:- table pick(first), use/1.
pick(a). pick(b).
pick(a) :- use(_).
use(X) :- pick(X).

%% the other clause order is shown with its answers
% variation: pick(b)
:- table pick(first).
pick(a). pick(b).

%% and so is the repeated clause
% variation: total(5)
:- table total(sum).
total(1). total(3).

%% it takes N better values to push one out
% class: unsound
% atoms: bid(1) ; bid(2) ; bid(3)
:- table bid(min):2.
bid(1). bid(2). bid(3).
bid(0) :- bid(B), B = 3.

%% two atoms of one key in a body are a witness by themselves
% class: unsound
% atoms: p(1) ; p(2)
:- table p(max).
p(1). p(2).
p(3) :- p(A), p(B), A < B.

%% a gain that needs three atoms
% witness: gain
:- table p(lattice(or/3)).
or(A,B,C) :- C is A \/ B.
p(1). p(2). p(4).
p(8) :- p(A), A /\ 7 =:= 7.
p(8) :- p(A), p(B), (A \/ B) /\ 7 =:= 7.

%% a shared moded variable is matched afterwards where binding it is an error
% options: --dialect swi
% class: sound
% local: p(2,2)
:- table p(_,max).
p(1,1). p(1,5). p(2,2).
?- p(X,X).

%% and gets its own table elsewhere
% class: split
% batch: p(1,1) ; p(2,2)
:- table p(_,max).
p(1,1). p(1,5). p(2,2).
?- p(X,X).

%% an order that is not transitive
% class: bad-lattice
% cause: po, not transitive
:- table hand(po(beats/2)).
beats(rock,scissors). beats(scissors,paper). beats(paper,rock).
hand(rock). hand(scissors). hand(paper).

%% a library predicate keeps its meaning when the user redefines one that it calls
% post-processing: p([a,b])
:- table p/1.
member(_,_) :- fail.
append(_,_,_) :- fail.
p(L) :- list_to_set([a,b,a],L).

%% a query may keep the variables of its own findall
% class: sound
% greedy: findall(A,p(A),[1])
:- table p(min).
p(2). p(1).
?- findall(X,p(X),_).

%% a limit without min or max keeps every value that fits
% options: --dialect bprolog
% class: sound
% local: next(a,b) ; next(a,c) ; next(b,c)
:- table next(+,-):2.
next(a,b). next(b,c).
next(A,C) :- next(A,B), next(B,C).

%% and nothing says which to keep of more
% options: --dialect bprolog
% class: inconclusive
% says: more values than its cardinality limit of 2
:- table next(+,-):2.
next(a,b). next(a,c). next(a,d).

%% in B-Prolog a call that no rule matches fails
% options: --dialect bprolog
% class: sound
% local: p(1)
:- table p(min).
p(X) :- member(X, [0,1]), odd(X).
odd(1) => true.

%% an error in one join hides no breach among the other values
% class: bad-lattice
% cause: lattice, not transitive
:- table p(_,lattice(j/3)).
j(A-_,B-N,C-N) :- C is max(A,B).
p(a,-1.0Inf-0). p(a,0-0).
p(b,X-X) :- p(a,V), V = X-_.

%% nor does an error on a value with itself
% class: bad-lattice
% cause: lattice, not associative
:- table p(lattice(j/3)).
j(A,B,C) :- _ is 1 // (A + B), C is (A + B) // 2.
p(0). p(4). p(16).
