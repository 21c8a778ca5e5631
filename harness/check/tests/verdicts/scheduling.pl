% a consumer reads what is added while it reads
% stream: n(0) ; n(1) ; n(2) ; n(3)
:- table n/1.
n(0).
n(Y) :- n(X), X < 3, Y is X + 1.

%% a pass resumes the youngest consumer first
% stream: n(0) ; n(b) ; n(a)
:- table n/1.
n(a) :- n(X), X == 0.
n(b) :- n(X), X == 0.
n(0).

%% a consumer skips what was struck out before it got there
% class: unsound
% stream: p(1) ; p(2)
:- table p(max).
p(9) :- p(X), X = 1.
p(1).
p(2).

%% a generator that loses the lead during a pass completes nothing
% class: sound
% batch: top(0) ; top(5) ; top(7)
:- table top/1, sub/1.
top(0) :- sub(_).
top(7) :- sub(2).
top(5).
sub(2) :- sub(1), top(5).
sub(1).
?- top(_).

%% under local scheduling a caller that is no leader still gets every answer
% options: --dialect swi
% local: even(0) ; even(2) ; even(4)
:- table even/1, odd/1.
even(N) :- odd(M), M < 4, N is M + 1.
even(0).
odd(N) :- even(M), N is M + 1.
?- even(_).

%% each goal starts from empty tables
% stream: p(3) ; p(1) ; p(3) ; p(1)
:- table p(min).
p(3). p(1).
?- p(_).
?- p(_).

%% the answers of an untabled goal come from the completed tables
% class: sound
% stream: show(3) ; show(1)
% batch: show(1)
:- table p(min).
p(3). p(1).
show(X) :- p(X).
?- show(_).

%% a sealed call is complete, and in the standard order
% class: order-dependent
% batch: all([a-1,b-2])
:- table p(_,min), all/1.
p(b,7). p(b,2). p(a,1).
all(L) :- findall(K-V, p(K,V), L).
?- all(_).

%% a call before a cut is sealed, through a helper too
% class: sound
% batch: q(1)
:- table p(min), q/1.
p(3). p(1).
any(X) :- p(X).
q(X) :- any(X), !.
?- q(_).

%% a greedy round reads only the table of the round before
% greedy: p(a,5) ; p(b,1)
:- table p(_,max).
p(a,1).
p(a,5) :- p(a,X), X = 1.
p(b,X) :- p(a,X), X < 5.

%% a rule does not go on from an atom that has been replaced since
% class: unsound
% greedy: p(a,2) ; p(b,0) ; p(c,0)
:- table p(_,max).
p(a,1).
p(a,2) :- p(a,_).
p(b,0) :- p(a,_).
p(c,0) :- p(b,_).
p(d,0) :- p(a,X), X = 1, p(c,_).
