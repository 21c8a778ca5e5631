"""The large programs of the benchmark. Each is the same on every run."""

import random
from dataclasses import dataclass

Edge = tuple[int, int, int]


@dataclass(frozen=True)
class Workload:
    name: str
    program: str
    goal: str


def edges(nodes: int, count: int) -> list[Edge]:
    """A ring, so that every node is reached, and random weighted edges across it."""
    draw = random.Random(nodes)
    ring = [(node, (node + 1) % nodes) for node in range(nodes)]
    chords = [(draw.randrange(nodes), draw.randrange(nodes)) for _ in range(count - nodes)]
    return [(source, target, draw.randint(1, 100)) for source, target in ring + chords]


def facts(graph: list[Edge]) -> str:
    return "".join(f"edge({source},{target},{weight}).\n" for source, target, weight in graph)


def shortest_paths(count: int) -> Workload:
    rules = """:- table dist(_,min).
dist(0,0).
dist(To,D) :- dist(From,D0), edge(From,To,W), D is D0 + W.
"""
    return Workload(f"shortest paths, {count:,} edges", rules + facts(edges(count // 4, count)), "dist(_,_)")


def all_pairs(nodes: int) -> Workload:
    rules = """:- table dist(_,_,min).
dist(From,To,W) :- edge(From,To,W).
dist(From,To,D) :- dist(From,Via,D0), edge(Via,To,W), D is D0 + W.
"""
    return Workload(f"all pairs, {nodes} nodes", rules + facts(edges(nodes, 5 * nodes)), "dist(_,_,_)")


def knapsack(items: int) -> Workload:
    draw = random.Random(items)
    rules = """:- table load(_,_,max).
load(0,_,0).
load(N,Room,Value) :- N > 0, M is N - 1, load(M,Room,Value).
load(N,Room,Value) :-
    item(N,Weight,Worth), Weight =< Room, M is N - 1, Left is Room - Weight,
    load(M,Left,Value0), Value is Value0 + Worth.
"""
    stock = "".join(f"item({n + 1},{draw.randint(1, 50)},{draw.randint(1, 100)}).\n" for n in range(items))
    return Workload(f"knapsack, {items} items", rules + stock, f"load({items},{5 * items},_)")


def edit_distance(length: int) -> Workload:
    draw = random.Random(length)
    rules = """:- table edits(_,_,min).
edits([],Ys,N) :- length(Ys,N).
edits([X|Xs],[],N) :- length([X|Xs],N).
edits([X|Xs],[Y|Ys],N) :- edits(Xs,Ys,N0), ( X == Y -> N = N0 ; N is N0 + 1 ).
edits([_|Xs],[Y|Ys],N) :- edits(Xs,[Y|Ys],N0), N is N0 + 1.
edits([X|Xs],[_|Ys],N) :- edits([X|Xs],Ys,N0), N is N0 + 1.
distance(N) :- word(1,Xs), word(2,Ys), edits(Xs,Ys,N).
"""
    words = "".join(f"word({n},[{','.join(draw.choices('acgt', k=length))}]).\n" for n in (1, 2))
    return Workload(f"edit distance, {length} items", rules + words, "distance(_)")


def lookups(count: int) -> Workload:
    """Many facts and little recursion, so that reading and indexing dominate."""
    draw = random.Random(count)
    rules = ":- table cheapest(_,min).\ncheapest(Item,Price) :- offer(Item,_,Price).\n"
    offers = (f"offer(item{draw.randrange(count // 10)},shop{n % 97},{draw.randint(1, 999)}).\n" for n in range(count))
    return Workload(f"{count:,} facts", rules + "".join(offers), "cheapest(_,_)")
