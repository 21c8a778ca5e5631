% Graphs, as ordered lists of Vertex-Neighbours.

vertices(Graph, Vertices) :- pairs_keys(Graph, Vertices).

edges([], []).
edges([From-Targets|Graph], Edges) :- '$edges_from'(Targets, From, Edges, Rest), edges(Graph, Rest).

'$edges_from'([], _, Edges, Edges).
'$edges_from'([To|Targets], From, [From-To|Edges], Rest) :- '$edges_from'(Targets, From, Edges, Rest).

vertices_edges_to_ugraph(Vertices, Edges, Graph) :-
    sort(Edges, Sorted),
    pairs_keys_values(Sorted, Sources, Targets),
    append([Vertices, Sources, Targets], Mentioned),
    sort(Mentioned, All),
    group_pairs_by_key(Sorted, Rows),
    '$rows_for'(All, Rows, Graph).

'$rows_for'([], _, []).
'$rows_for'([Vertex|Vertices], Rows, [Vertex-Targets|Graph]) :-
    ( Rows = [Source-Found|Rest], Source == Vertex -> Targets = Found ; Targets = [], Rest = Rows ),
    '$rows_for'(Vertices, Rest, Graph).

neighbours(Vertex, [Source-Targets|Graph], Neighbours) :-
    ( Source == Vertex -> Neighbours = Targets ; neighbours(Vertex, Graph, Neighbours) ).
neighbors(Vertex, Graph, Neighbours) :- neighbours(Vertex, Graph, Neighbours).

ugraph_union(Left, Right, Union) :-
    append(Left, Right, Rows), vertices(Rows, Vertices), edges(Rows, Edges), vertices_edges_to_ugraph(Vertices, Edges, Union).

add_vertices(Graph, Vertices, Larger) :- vertices_edges_to_ugraph(Vertices, [], More), ugraph_union(Graph, More, Larger).
add_edges(Graph, Edges, Larger) :- vertices_edges_to_ugraph([], Edges, More), ugraph_union(Graph, More, Larger).

del_edges(Graph, Edges, Smaller) :-
    vertices(Graph, Vertices), edges(Graph, All), sort(Edges, Gone), ord_subtract(All, Gone, Left),
    vertices_edges_to_ugraph(Vertices, Left, Smaller).

del_vertices(Graph, Vertices, Smaller) :-
    sort(Vertices, Gone),
    findall(Vertex-Left,
            ( member(Vertex-Targets, Graph), \+ ord_memberchk(Vertex, Gone), ord_subtract(Targets, Gone, Left) ),
            Smaller).

transpose_ugraph(Graph, Transposed) :-
    vertices(Graph, Vertices), edges(Graph, Edges), transpose_pairs(Edges, Reversed),
    vertices_edges_to_ugraph(Vertices, Reversed, Transposed).

complement(Graph, Complement) :-
    vertices(Graph, All),
    findall(Vertex-Others,
            ( member(Vertex-Targets, Graph), ord_add_element(Targets, Vertex, Near), ord_subtract(All, Near, Others) ),
            Complement).

compose(First, Second, Composed) :-
    append(First, Second, Rows), vertices(Rows, Vertices),
    findall(From-To, ( member(From-Middles, First), member(Via, Middles), neighbours(Via, Second, Ends), member(To, Ends) ), Edges),
    vertices_edges_to_ugraph(Vertices, Edges, Composed).

reachable(Vertex, Graph, Reached) :- '$spread'([Vertex], Graph, [Vertex], Reached).

'$spread'([], _, Reached, Reached).
'$spread'([Vertex|Pending], Graph, SoFar, Reached) :-
    neighbours(Vertex, Graph, Targets), ord_union(SoFar, Targets, More, New), append(New, Pending, Next),
    '$spread'(Next, Graph, More, Reached).

transitive_closure(Graph, Closure) :-
    findall(Vertex-Reached, ( member(Vertex-Targets, Graph), '$spread'(Targets, Graph, Targets, Reached) ), Closure).

% As in SWI-Prolog 9.0, a vertex is taken as soon as its last predecessor has been.
top_sort(Graph, Sorted) :-
    transpose_ugraph(Graph, Predecessors),
    findall(Vertex, member(Vertex-[], Predecessors), Sources),
    '$take_ready'(Sources, Graph, Predecessors, [], Sorted),
    same_length(Graph, Sorted).

'$take_ready'([], _, _, _, []).
'$take_ready'([Vertex|Ready], Graph, Predecessors, Before, [Vertex|Sorted]) :-
    ord_add_element(Before, Vertex, Taken),
    neighbours(Vertex, Graph, Targets),
    findall(Target, ( member(Target, Targets), neighbours(Target, Predecessors, Needed), ord_subset(Needed, Taken) ), Freed),
    reverse(Freed, Latest),
    append(Latest, Ready, Next),
    '$take_ready'(Next, Graph, Predecessors, Taken, Sorted).
