"""Programs as people write them: with library predicates, closures and helpers in the tabled rules."""

import random

from .workloads import Workload


def grid(side: int) -> Workload:
    draw = random.Random(side)
    rules = """:- table effort(_,_,min).
effort(1, 1, 0).
effort(X, Y, Effort) :-
    member(DX/DY, [1/0, 0/1, -1/0, 0/ -1]), between(1, 3, Stride),
    FromX is X + DX * Stride, FromY is Y + DY * Stride, height(FromX, FromY, _),
    effort(FromX, FromY, Before),
    aggregate_all(sum(H), (between(1, Stride, I), A is FromX - DX * I, B is FromY - DY * I, height(A, B, H)), Climb),
    Effort is Before + Climb.
"""
    cells = range(1, side + 1)
    heights = "".join(f"height({x},{y},{draw.randint(1, 9)}).\n" for y in cells for x in cells)
    return Workload(f"grid, {side} by {side}", rules + heights, f"effort({side},{side},_)")


def packing(items: int) -> Workload:
    draw = random.Random(items)
    rules = """:- table pack(_,_,max).
pack([], _, 0).
pack([_|Items], Room, Worth) :- pack(Items, Room, Worth).
pack([item(_, Parts, Price)|Items], Room, Worth) :-
    foldl(add_weight, Parts, 0, Weight), Weight =< Room,
    Left is Room - Weight, pack(Items, Left, Rest), Worth is Rest + Price.
add_weight(_-Weight, Sum0, Sum) :- Sum is Sum0 + Weight.
best(Room, Worth) :- findall(item(Name, Parts, Price), stock(Name, Parts, Price), Items), pack(Items, Room, Worth).
"""

    def parts() -> str:
        return ",".join(f"{part}-{draw.randint(1, 15)}" for part in ("box", "lid", "load"))

    stock = "".join(f"stock(s{n},[{parts()}],{draw.randint(1, 100)}).\n" for n in range(items))
    return Workload(f"knapsack over a list of {items}", rules + stock, f"best({8 * items},_)")


def parser(length: int) -> Workload:
    draw = random.Random(length)
    rules = """:- table span(_,_,_,min).
span(Kind, From, To, Cost) :- To =:= From + 1, word(From, Word), lexicon(Word, Kinds), memberchk(Kind-Cost, Kinds).
span(Kind, From, To, Cost) :-
    rule(Kind, [Left, Right], Own), succ(From, First), Last is To - 1, between(First, Last, Middle),
    span(Left, From, Middle, A), span(Right, Middle, To, B), sum_list([Own, A, B], Cost).
rule(s, [np, vp], 1). rule(s, [s, s], 4). rule(vp, [v, np], 1). rule(vp, [vp, pp], 3).
rule(np, [np, pp], 2). rule(np, [np, np], 5). rule(pp, [p, np], 1).
lexicon(time, [np-1, v-4]). lexicon(flies, [np-3, v-2, vp-3]).
lexicon(like, [v-2, p-1]). lexicon(fruit, [np-1]).
"""
    phrases = [["time", "flies"], ["like", "fruit"], ["fruit", "flies"]]
    words = ["time", "flies", *(word for _ in range(length // 2 - 1) for word in draw.choice(phrases))]
    text = "".join(f"word({at},{word}).\n" for at, word in enumerate(words))
    return Workload(f"chart parser, {length} words", rules + text, f"span(s,0,{len(words)},_)")


def game(stones: int) -> Workload:
    rules = """:- table lead(_,_,max).
lead(_, Heaps, 0) :- sum_list(Heaps, 0).
lead(me, Heaps, Lead) :- move(Heaps, Next, Points), lead(rival, Next, Later), Lead is Later + Points.
lead(rival, Heaps, Lead) :- greediest(Heaps, Next, Points), lead(me, Next, Later), Lead is Later - Points.
move(Heaps, Next, Points) :-
    select(Heap, Heaps, Others), between(1, 3, Taken), Taken =< Heap,
    Left is Heap - Taken, ( Left mod 4 =:= 0 -> Points is 2 * Taken ; Points = Taken ),
    msort([Left|Others], Next).
greediest(Heaps, Next, Points) :- findall(P-N, move(Heaps, N, P), Moves), max_member(Points-Next, Moves).
"""
    heaps = ",".join(str(stones + more) for more in range(4))
    return Workload(f"game, four heaps of {stones}", rules, f"lead(me,[{heaps}],_)")


def jugs(size: int) -> Workload:
    rules = f""":- use_module(library(assoc)).
:- table pours(_,min).
pours(State, 0) :- list_to_assoc([a-0, b-0, c-0], State).
pours(State, Count) :- pours(Before, Fewer), action(Before, State), Count is Fewer + 1.
holds(a, {size}). holds(b, {size + 7}). holds(c, {2 * size + 3}).
action(S0, S) :- holds(Jug, Full), member(Level, [0, Full]), put_assoc(Jug, S0, Level, S).
action(S0, S) :-
    holds(From, _), holds(To, Full), From \\== To, get_assoc(From, S0, Source), get_assoc(To, S0, Target),
    Poured is min(Source, Full - Target), Poured > 0, Less is Source - Poured, More is Target + Poured,
    put_assoc(From, S0, Less, S1), put_assoc(To, S1, More, S).
fewest(Count) :- aggregate_all(min(N), (pours(S, N), assoc_to_values(S, Levels), maplist(<(1), Levels)), Count).
"""
    return Workload(f"search over assoc states, jugs of {size}", rules, "fewest(_)")


def decoder(days: int) -> Workload:
    draw = random.Random(days)
    rules = """:- table likeliest(_,_,max).
likeliest(0, State, 0) :- state(State).
likeliest(Day, State, Score) :-
    Day > 0, Before is Day - 1, seen(Day, Sign), emits(State, Sign, Emission),
    moves(From, State, Move), likeliest(Before, From, Earlier), Score is Earlier + Move + Emission.
state(State) :- between(1, 16, State).
best(Day, Best) :- aggregate_all(max(Score), (state(State), likeliest(Day, State, Score)), Best).
"""
    states = range(1, 17)
    facts = [f"moves({a},{b},{-draw.randint(1, 40)})." for a in states for b in states]
    facts += [f"emits({state},{sign},{-draw.randint(1, 40)})." for state in states for sign in range(5)]
    facts += [f"seen({day},{draw.randrange(5)})." for day in range(1, days + 1)]
    return Workload(f"Viterbi decoder, {days:,} days", rules + "\n".join(facts) + "\n", f"best({days},_)")


def all_kinds() -> list[Workload]:
    return [grid(75), packing(150), parser(80), game(30), jugs(50), decoder(2000)]
