% Fibonacci numbers end only through the query's demand
% class: sound
% post-processing: fib(40,102334155)
:- table fib/2.
fib(0,0). fib(1,1).
fib(N,F) :- N > 1, A is N - 1, B is N - 2, fib(A,X), fib(B,Y), F is X + Y.
?- fib(40,_).

%% without the query the report asks for one
% class: inconclusive
% says: --query
% points at: N > 1
:- table fib/2.
fib(0,0).
fib(N,N) :- N > 1.

%% longest common subsequence
% options: --dialect swi
% class: sound
% condition: proved
% post-processing: lcs([a,b,c,b,d,a,b],[b,d,c,a,b,a],4)
:- table lcs(_,_,max).
lcs([],_,0).
lcs([_|_],[],0).
lcs([X|Xs],[X|Ys],N) :- lcs(Xs,Ys,M), N is M + 1.
lcs([_|Xs],[Y|Ys],N) :- lcs(Xs,[Y|Ys],N).
lcs([X|Xs],[_|Ys],N) :- lcs([X|Xs],Ys,N).
?- lcs([a,b,c,b,d,a,b],[b,d,c,a,b,a],_).

%% a proved cycle below a finite stratum that is not proved
% options: --dialect swi
% class: sound
% condition: holds
% post-processing: status stopped
% local: even_peak(4)
:- table far(_,min), even_peak(max).
far(a,0).
far(Y,D) :- far(X,D0), link(X,Y), D is D0 + 2.
link(a,b). link(b,c). link(c,a).
even_peak(D) :- far(_,D).
even_peak(D) :- even_peak(D), D mod 2 =:= 0.
?- even_peak(_).

%% a guard far along an infinite model is still reached
% class: unsound
% points at: D >= 500
:- table far(_,min).
far(a,0).
far(a,D) :- far(a,D0), D is D0 + 1.
far(prize,0) :- far(a,D), D >= 500.

%% a cyclic model that a guard keeps finite is listed to its end
% class: sound
% post-processing: far(a,0) ; far(b,1)
:- table far(_,min).
far(a,0).
far(Y,D) :- far(X,D0), link(X,Y), D is D0 + 1, D < 2000.
link(a,b). link(b,a).

%% and so is one that clamps keep finite, however its joins multiply
% post-processing: span(0-10)
:- table span(lattice(hull/3)).
hull(A-B,C-D,E-F) :- E is min(A,C), F is max(B,D).
span(0-0).
span(L-H) :- span(S), S = L0-H0, L is min(L0+1,10), H is min(H0+1,10).

%% the guard inside a helper is the place shown
% class: unsound
% cause: min, loss, value tested for equality
% atoms: at(lock,3) ; at(lock,6)
% points at: T mod 3 =\= 1
% says: aggregate afterwards
:- table at(_,min).
at(lock,3). at(lock,6).
at(sea,T) :- at(lock,T), tide(T).
tide(T) :- U is T // 3, calm(U).
calm(T) :- T mod 3 =\= 1.

%% so is a test that only picks another branch
% class: unsound
% points at: Sum >= 50
:- table pay(_,min).
pay(cart,45). pay(cart,50).
pay(door,Total) :- pay(cart,Sum), ( Sum >= 50 -> Total = Sum ; Total is Sum + 9 ).

%% and, with no test, the goal that turns the value round
% class: unsound
% cause: max, loss, better value gives a worse head
% points at: M is 10 - Reply
% says: --strata calls
:- table game(_,max).
game(0,1). game(0,2).
game(1,M) :- game(0,Reply), M is 10 - Reply.
?- game(1,_).

%% a key that improves for ever is named
% class: unbounded
% says: gain(a,
:- table gain(_,max).
gain(a,0).
gain(a,G) :- gain(a,G0), G is G0 + 1.

%% a helper that calls its argument joins no strata
% class: sound
% post-processing: low(1) ; high(1)
:- table low(min), high(max).
apply(G,X) :- call(G,X).
seed(1). seed(2).
low(X) :- apply(seed,X).
high(X) :- findall(Y, apply(low,Y), [X]).

%% recursion through a lambda
% options: --dialect swi
% class: sound
% post-processing: size(t(t(x,x),x),3)
:- table size(_,min).
size(x,1).
size(t(L,R),N) :- maplist([T,S]>>size(T,S), [L,R], Sizes), sum_list(Sizes,N).
?- size(t(t(x,x),x),_).

%% an order that is itself a table
% class: sound
% post-processing: type(animal) ; type(stone)
:- table type(po(above/2)), above/2.
above(A,B) :- parent(A,B).
above(A,C) :- above(A,B), parent(B,C).
parent(animal,bird). parent(bird,hen).
type(hen). type(animal). type(stone).
?- type(_).

%% what the goals do not reach is ignored
% class: sound
:- table p(min), unused(all).
p(1).
unused(X) :- shell(X), missing.
?- p(_).

%% floats that differ by rounding agree
% class: sound
:- table total(_,min).
total(a,0.0).
total(To,T) :- total(From,T0), leg(From,To,W), T is T0 + W.
leg(a,b,0.1). leg(b,c,0.2). leg(a,c,0.3).
