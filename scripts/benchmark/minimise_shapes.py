"""Programs that grow in one way around a small unsound one, for timing `tabfuzz minimise`."""

from collections.abc import Callable, Iterable

FACTS = ":- table p(max).\np(0).\np(1).\n"
UNSOUND = FACTS + "p(2) :- p(X), X = 0.\n"


def lines(sentences: Iterable[str]) -> str:
    return "".join(f"{sentence}.\n" for sentence in sentences)


def tables(size: int) -> str:
    """Each table reads the one before it, down to t0/1."""
    return lines(f":- table t{at}(max).\nt{at}(X) :- t{at - 1}(X)" for at in range(1, size + 1))


def tables_beside(size: int) -> str:
    return UNSOUND + ":- table t0(max).\nt0(0).\n" + tables(size) + f"?- t{size}(_).\n?- p(_).\n"


def tables_within(size: int) -> str:
    return FACTS + f"p(2) :- t{size}(X), X = 0.\nt0(X) :- p(X).\n" + tables(size) + "?- p(_).\n"


def helpers(size: int, step: int) -> str:
    """Each helper adds `step` to what the one before it gives."""
    links = (f"h{at}(X,Z) :- h{at - 1}(X,Y), Z is Y + {step}" for at in range(1, size + 1))
    return "h0(X,X).\n" + lines(links)


def helpers_beside(size: int) -> str:
    return UNSOUND + f":- table q(max).\nq(X) :- h{size}(0,X).\n" + helpers(size, 1)


def helpers_within(size: int) -> str:
    return FACTS + f"p(2) :- p(X), h{size}(X,Y), Y = {size}.\n" + helpers(size, 1)


def unifications_beside(size: int) -> str:
    goals = ", ".join(f"Y{at} = {at}" for at in range(size))
    return FACTS + f"p(2) :- p(X), {goals}, X = 0.\n"


def unifications_within(size: int) -> str:
    goals = ", ".join(f"X{at + 1} = X{at}" for at in range(size))
    return FACTS + f"p(2) :- p(X0), {goals}, X{size} = 0.\n"


def arguments_beside(size: int) -> str:
    key = ",".join(f"k{at}" for at in range(size))
    return UNSOUND + f":- table q({'_,' * size}max).\nq({key},0).\n"


def arguments_within(size: int) -> str:
    key, variables = (",".join(f"{name}{at}" for at in range(size)) for name in "kK")
    rule = f"p({variables},2) :- p({variables},X), X = 0"
    return lines([f":- table p({'_,' * size}max)", f"p({key},0)", f"p({key},1)", rule])


def nested(depth: int, inner: str) -> str:
    return "s(" * depth + inner + ")" * depth


def depth_beside(size: int) -> str:
    return FACTS + f"p(2) :- p(X), _ = {nested(size, 'X')}, X = 0.\n"


def depth_within(size: int) -> str:
    low, high, best = (nested(size, value) for value in "012")
    return lines([":- table p(max)", f"p({low})", f"p({high})", f"p({best}) :- p(X), X = {low}"])


# The name, the program of a size, and the small size. In a shape "within", the fault passes through what grows.
SHAPES: list[tuple[str, Callable[[int], str], int]] = [
    ("chain of tables, beside", tables_beside, 200),
    ("chain of tables, within", tables_within, 200),
    ("chain of helpers, beside", helpers_beside, 500),
    ("chain of helpers, within", helpers_within, 500),
    ("unifications, beside", unifications_beside, 900),
    ("unifications, within", unifications_within, 900),
    ("index arguments, beside", arguments_beside, 100),
    ("index arguments, within", arguments_within, 100),
    ("nested term, beside", depth_beside, 999),
    ("nested term, within", depth_within, 999),
]
