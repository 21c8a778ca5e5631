"""Programs that grow in one direction only, on which `check` must stay about linear."""

from collections.abc import Callable


def cycle_of_tables(count: int) -> str:
    tables = (f":- table p{n}(min).\np{n}(D) :- p{(n + 1) % count}(E), D is E + 1.\n" for n in range(count))
    return "".join(tables) + "p0(0).\n"


def separate_unsound_tables(count: int) -> str:
    return "".join(f":- table p{n}(max).\np{n}(0).\np{n}(1).\np{n}(2) :- p{n}(X), X = 0.\n" for n in range(count))


def chain_of_tables(count: int) -> str:
    tables = (f":- table p{n + 1}(min).\np{n + 1}(D) :- p{n}(E), D is E + 1.\n" for n in range(count))
    return ":- table p0(min).\np0(0).\n" + "".join(tables)


def body_of_tabled_calls(count: int) -> str:
    calls = ", ".join(f"p({n},D{n})" for n in range(count))
    facts = "".join(f"p({n},{n}).\n" for n in range(count))
    return f":- table p(_,min).\n{facts}p(top,D0) :- {calls}.\n"


# A name, the program of a size, and the smaller size.
SHAPES: list[tuple[str, Callable[[int], str], int]] = [
    ("a cycle of tables", cycle_of_tables, 1_000),
    ("separate unsound tables", separate_unsound_tables, 1_000),
    ("a chain of tables", chain_of_tables, 1_000),
    ("a body of tabled calls", body_of_tabled_calls, 900),
]
