% an unknown predicate, with a near miss
% error: unknown predicate edge/3
% error: there is edge/2
% error at: edge(X,_,_)
:- table p/1.
edge(a,b).
p(X) :- edge(X,_,_).

%% one in a closure
% error: unknown predicate shell/1
% error at: shell,
:- table p/0.
p :- maplist(shell, [ls]).

%% a join that is not defined
% error: unknown predicate best/3
:- table p(lattice(best/3)).
p(1).

%% a name that is built at run time
% error: built at run time
:- table p/0.
secret.
p :- atom_concat(sec,ret,G), call(G).

%% a call that depends on itself through negation
% error: odd(b) -> odd(a) -> odd(b)
% error at: odd(Y)
:- table odd/1.
next(a,b). next(b,a).
odd(X) :- next(X,Y), \+ odd(Y).

%% a cycle under --strata calls
% options: --strata calls
% error: depends on itself
:- table p(min).
p(1).
p(X) :- p(X).

%% a mode that the dialect lacks
% options: --dialect xsb
% error: these dialects do: reference, swi, yap
:- table p(sum).
p(1).

%% a bound moded argument, even under negation
% options: --dialect bprolog
% error: binds a moded argument
% error at: p(2)
:- table p(min), q/0.
p(1).
q :- \+ p(2).

%% a clause for a built-in predicate
% error: cannot be redefined
:- table p/0.
atom(x).

%% no table and no query
% error: nothing to check
p(1).
