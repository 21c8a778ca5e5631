%% Each goal is asked about its own reach.
% class: unsound
% goal 1 class: sound
% goal 2 class: unsound
% disagree: greedy ; batch
:- table p(_,max).
p(a,1).
p(b,0). p(b,1).
p(b,2) :- p(b,X), X = 0.
?- p(a,_).
?- p(b,_).

%% A query before it does not hide that a rule depends on its call.
% class: split
% goal 1 class: sound
% goal 2 class: split
:- table p/1.
p(A) :- member(A,[2,1]), !.
?- p(_).
?- p(1), p(_).

%% A goal that comes again takes no more of the budget.
% options: --budget 2000
% class: sound
:- table upto/1.
upto(N) :- between(1, 80, N).
?- upto(_). ?- upto(_). ?- upto(_). ?- upto(_). ?- upto(_). ?- upto(_).
?- upto(_). ?- upto(_). ?- upto(_). ?- upto(_). ?- upto(_). ?- upto(_).

%% A goal with a loss speaks for the program before one with only a gain.
% class: benign
% goal 1 class: benign
% goal 2 class: benign
% witness: loss
:- table p(_,lattice(flat/3)), q(max).
flat(A,B,C) :- ( A == B -> C = A ; C = top ).
p(a,x). p(a,y).
p(b,top) :- p(a,V), V == top.
q(0).
q(1) :- q(0).

%% An endless table does not stop the goals after it.
% options: --budget 5000
% class: unsound
% goal 1 class: inconclusive
% goal 2 class: sound
% goal 3 class: unsound
% goal 4 class: inconclusive
% greedy: status stopped
:- table debt(max), low(min), top(max), owed/1.
debt(1).
debt(D) :- debt(E), D is min(E + 1, 1000000).
low(2). low(1).
top(0). top(1).
top(2) :- top(X), X = 0.
owed(D) :- debt(D).

%% A total does not take the right answers from the goals beside it.
% class: counting
% goal 1: unknown
% goal 2: low(1)
% goal 2 class: sound
% post-processing: status undefined
:- table votes(sum), low(min).
votes(1). votes(1).
low(2). low(1).

%% A total that no evaluator finishes is not vouched for.
% options: --budget 5000
% class: inconclusive
:- table laps(sum).
laps(N) :- between(1,inf,N).

%% Our own order reads each total when it is final; SWI-Prolog's does not.
% options: --dialect swi
% class: counting
% warning: partial-total
:- table paths(_,sum).
paths(s,1).
paths(Y,N) :- paths(X,N), arc(X,Y).
arc(s,a). arc(s,b). arc(a,b). arc(b,t). arc(a,t).

%% Calls that bind their keys read only complete totals.
% options: --dialect swi
% warning: none
% says: the totals are right
% local: paths(t,3)
:- table paths(_,sum).
paths(s,1).
paths(Y,N) :- arc(X,Y), paths(X,N).
arc(s,a). arc(s,b). arc(a,b). arc(b,t). arc(a,t).
?- paths(t,_).

%% A total of leaked answers is not called right.
% class: counting
% says: but a rule read fee(5) before fee(3) replaced it
:- table fee(min), bill(sum).
fee(5). fee(3).
bill(X) :- fee(X).
?- bill(_).

%% Forwards and backwards give the same middle answer.
% class: order-dependent
:- table n/1, middle/1.
n(1). n(2). n(3).
middle(X) :- findall(N,n(N),[_,X,_]).

%% Two reads of one table need not agree.
% class: order-dependent
:- table n/1, same/0.
n(1). n(2).
same :- findall(X,n(X),A), findall(Y,n(Y),B), A == B.

%% One of many answers is enough, if it may come first.
% class: order-dependent
:- table n/1, fine/0.
n(X) :- between(1,20,X).
fine :- once(n(X)), X =\= 7.

%% Sorted, counted and summed reads have no order.
% class: sound
:- table n/1, facts/3.
n(X) :- between(1,20,X).
facts(S,C,T) :- findall(X,n(X),L), msort(L,S), aggregate_all(count,n(_),C), sum_list(L,T).

%% A cut keeps only the first member of a collected list.
% goal 2 class: sound
% goal 3 class: order-dependent
:- table n/1, each/1, one/1.
n(1). n(2).
each(X) :- findall(N,n(N),L), member(X,L).
one(X) :- findall(N,n(N),L), member(X,L), !.

%% SWI-Prolog backtracks into a join.
% options: --dialect swi
% class: bad-lattice
% cause: lattice, second solution
:- table p(lattice(less/3)).
less(A,B,A) :- A =< B.
less(_,B,B).
p(1). p(2).

%% A second solution that ties does no harm.
% options: --dialect swi
% class: order-dependent
:- table p(lattice(less/3)).
less(A-X,B-_,A-X) :- A =< B.
less(A-_,B-Y,B-Y) :- B =< A.
p(1-a). p(1-b). p(2-c).

%% Elsewhere only the first solution counts.
% class: sound
:- table p(lattice(less/3)).
less(A,B,A) :- A =< B.
less(_,B,B).
p(1). p(2).

%% In SWI-Prolog a failing join drops the other arguments' results too.
% options: --dialect swi
% class: order-dependent
% local: p(1,9)
:- table p(lattice(less/3),min).
less(Old,New,New) :- New < Old.
p(1,9). p(2,3).

%% Elsewhere it keeps only its own argument.
% batch: p(1,3)
:- table p(lattice(less/3),min).
less(Old,New,New) :- New < Old.
p(1,9). p(2,3).

%% tnot/1 needs a table where the engine does.
% options: --dialect xsb
% error: tnot/1 needs a tabled goal
% error at: tnot(q(X))
:- table p/1.
q(1).
p(X) :- member(X,[1,2]), tnot(q(X)).

%% Only a sub-call mixes two derivations.
% options: --dialect swi
% warning: invented-answer
:- table walk(+,-,min).
walk(z,[],0).
walk(A,[B|Rest],N) :- link(A,B), walk(B,Rest,M), N is M + 1.
link(w,x). link(x,y). link(x,z). link(y,z).
?- walk(w,_,_).

%% A headline does not call answers right beside a warning.
% class: sound
% summary: All evaluators agree, and aggregating early cannot lose anything, but see the warning invented-answer.
:- table p(min,min).
p(1,9). p(2,3).

%% A float that is nearly as good does not cover.
% class: unsound
:- table p(_,max).
p(a,1). p(a,2).
p(b,0.3).
p(b,X) :- p(a,1), X is 0.1 + 0.2.
?- p(b,_).

%% Close floats are different values to a join that picks one.
% options: --dialect xsb
% class: sound
% local: p(1000000000.25)
:- table p(lattice(less/3)).
less(A,B,C) :- ( A =< B -> C = A ; C = B ).
p(1000000000.5). p(1000000000.25). p(1000000000.75).

%% An integer and the equal float tie under =<.
% class: order-dependent
:- table p(lattice(less/3)).
less(A,B,C) :- ( A =< B -> C = A ; C = B ).
p(2). p(2.0).

%% The rounding of a sum breaks no law.
% class: counting
:- table p(lattice(add/3)).
add(A,B,C) :- C is A + B.
p(0.1). p(0.2). p(0.3). p(0.7).

%% The condition is asked of the program as it stands.
% goal 1 class: sound
% goal 2 class: unsound
% goal 2: top(9)
% goal 3 class: sound
% warning: none
:- table top(max) as incremental.
:- dynamic seen/1 as incremental.
seen(4).
top(X) :- seen(X).
top(9) :- top(X), X < 2.
?- top(_).
?- assertz(seen(1)).
?- top(_).
?- retract(seen(1)).
?- top(_).

%% One table in between that is not incremental hides an update.
% warning: stale-table
% goal 2 class: inconclusive
% goal 3 class: sound
:- table a/1 as incremental, b/1, c/1 as incremental.
:- dynamic d/1 as incremental.
a(X) :- b(X).
b(X) :- c(X).
c(X) :- d(X).
?- a(_).
?- assertz(d(1)).
?- a(_).
?- c(_).

%% What was filled from a stale table stays stale when only that one is abolished.
% goal 2 class: inconclusive
% goal 3 class: inconclusive
% goal 4 class: sound
% goal 5 class: sound
:- table a/1, b/1.
:- dynamic d/1.
a(X) :- b(X).
b(X) :- d(X).
?- b(_).
?- assertz(d(1)).
?- a(_).
?- abolish_table_subgoals(b(_)).
?- a(_).
?- b(_).
?- abolish_all_tables.
?- a(_).

%% An update that changes nothing, or nothing that is filled, stales nothing.
% class: sound
% warning: none
:- table a/1, b/1.
:- dynamic d/1, e/1.
a(X) :- d(X).
b(X) :- e(X).
?- a(_).
?- retract(d(1)).
?- assertz(e(1)).
?- a(_).
?- b(_).

%% A cycle through tnot/1 has true and undefined answers, below a mode that reads only true ones.
% class: sound
% goal 1: wins(c)
% goal 2: prize(3)
:- table wins/1, prize(max).
move(a,b). move(b,a). move(c,d).
wins(X) :- move(X,Y), tnot(wins(Y)).
prize(3) :- wins(c).
?- wins(_).
?- prize(_).

%% Keys that unify make a moded table depend on its calls.
% warning: call-dependent
:- table fee(_,min).
fee(_,5).
fee(isle,9).
?- fee(_,_).

%% A sealed call has a run of its own, which may break a tie another way than the open call.
% class: order-dependent
:- table p(last), q/1.
p(0) :- q(_).
p(1).
q(a).
q(_).
h(A) :- q(_), ( p(B) -> A = B ).
?- h(_), p(_).
