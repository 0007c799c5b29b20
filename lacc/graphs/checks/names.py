"""What the names of columns say. They are only hints: the values have the last word."""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations

from .cells import LONGEST_CELL

MOST_COLUMNS = 200
"""How many columns, from the left, a guess looks at."""

_THING = (
    "(?:node|vertex|id|idx|index|key|name|label|doc|document|record|rec|user|item|uid|unique|row)"
)
_SOURCE = re.compile(f"{_THING}*(?:source|src|from|start|origin){_THING}*")
_TARGET = re.compile(f"{_THING}*(?:target|tgt|dst|dest|destination|to|end){_THING}*")
_SCORE = "weight|score|similarity|sim|probability|prob|jaccard|value"
_WEIGHT = re.compile(f"(?:edge|match)?(?:{_SCORE})s?")
_STRENGTH = re.compile(f"(?:{_SCORE}|strength|confidence|count|correlation|cosine|identity)s?")
_DISTANCE = re.compile(
    r"(?:\w*dist|\w*distance|dissimilarity|divergence|diff|difference|cost|length|km|mile|meter|"
    r"metre|hamming|levenshtein|euclidean|mismatche|snp|rmsd|[epq]val(?:ue)?|fdr|duration)s?"
)
_SIDE = "(?:[012abijlruvxy]|left|right|first|second|head|tail|parent|child|dup|duplicate)"
_ID = re.compile(f"{_SIDE}?{_THING}+{_SIDE}?{_THING}*s?|vertices|component|[a-z]+id{_SIDE}?")
_UNNAMED = re.compile(r"(?:V|X|_c|f|(?i:col|column|var|field)[_ ]?)\d+")
_INDEX = re.compile(r"|unnamed\d+|indexlevel\d+")

_SIDES = "1/2 a/b l/r left/right x/y i/j"
_OPPOSITES = (
    f"{_SIDES} 0/1 u/v first/second one/two source/target src/dst src/dest src/tgt src/target "
    "source/dest source/destination origin/dest origin/destination from/to start/end head/tail "
    "row/col row/column parent/child sender/receiver sender/recipient subject/object in/out "
    "query/subject query/target query/hit query/match query/reference bait/prey winner/loser "
    "buyer/seller home/away ego/alter old/new pre/post"
)
_PAIRS = {frozenset(pair.split("/")) for pair in _OPPOSITES.split()}
_ROLES = re.compile(r"(\w{3,})(?:er|or|ing) \1(?:ee|ed|ing)")  # caller and callee
_PEOPLE = {"user", "customer", "author", "student", "actor", "patient", "reviewer", "person"}
_THINGS = {"item", "product", "movie", "film", "book", "paper", "course", "order", "group", "song"}
_OTHERS = (
    "artist track album game business venue place tag hashtag category genre team company store "
    "shop event post article repo project device ingredient compound recipe gene drug disease "
    "ltable rtable"
)
_KINDS = {*_PEOPLE, *_THINGS, *_OTHERS.split()}
_RELATION = re.compile(
    r"(?:dup|prev|orig|match|follow|cite|refer|depend)\w*|parent|child|manager|boss|friend|spouse|next|"
    r"neighbou?r|link|partner|canonical|alias|same|similar|to|of|by"
)
"""Words for a thing's part in a relation with its own kind."""


def plain(name: str) -> str:
    """Fold case, and drop spaces and punctuation."""
    return re.sub(r"[\W_]+", "", name.casefold())


def words(name: str) -> list[str]:
    """Split at punctuation, digits and capitals: geneA1 gives gene, a and 1."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:LONGEST_CELL])
    return re.findall(r"[^\W\d_]+|\d+", spaced.casefold())


def is_index(name: str) -> bool:
    """Whether this is how pandas names an index that has no name."""
    return bool(_INDEX.fullmatch(plain(name)))


def _named(names: Sequence[str], pattern: re.Pattern[str]) -> int | None:
    spelled = (plain(name[:LONGEST_CELL]) for name in names[:MOST_COLUMNS])
    found = (i for i, name in enumerate(spelled) if pattern.fullmatch(name))
    return next(found, None)


def names_the_ends(names: Sequence[str]) -> bool:
    """Whether two of the names say source and target, in some usual way."""
    return _named(names, _SOURCE) is not None and _named(names, _TARGET) is not None


def named_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """Find source and target by such names, or as twins such as id1 and id2, or doc_l and doc_r."""
    source, target = _named(names, _SOURCE), _named(names, _TARGET)
    if source is not None and target is not None:
        return source, target
    folded = [plain(name[:LONGEST_CELL]) for name in names[:MOST_COLUMNS]]
    for i, name in enumerate(folded):
        if _ID.fullmatch(name):
            for twin in _other_sides(name):
                if twin in folded:
                    return i, folded.index(twin)
    return None


def _other_sides(name: str) -> Iterator[str]:
    """Yield the names that a left one's twin could have: id2 for id1, or rightid for leftid."""
    for one, other in (pair.split("/") for pair in _SIDES.split()):
        if name.endswith(one):
            yield name.removesuffix(one) + other
        if name.startswith(one):
            yield other + name.removeprefix(one)


def twins(names: Sequence[str]) -> list[tuple[int, int]]:
    """Return the pairs of names that differ in one word, as Person 1 and Person 2 do."""
    split = [*map(words, names[:MOST_COLUMNS])]
    return [(i, j) for i, j in combinations(range(len(split)), 2) if _twins(split[i], split[j])]


def _twins(one: list[str], other: list[str]) -> bool:
    if len(one) != len(other):
        return False
    if one == other:  # as in From Bank, Account, To Bank, Account
        return bool(one)
    differing = [(a, b) for a, b in zip(one, other, strict=True) if a != b]
    if len(differing) != 1 or (len(one) == 1 and one[0].isdecimal()):
        return False
    a, b = differing[0]
    return {a, b} in _PAIRS or any(map(_ROLES.fullmatch, (f"{a} {b}", f"{b} {a}")))


def names_ids(names: Sequence[str], count: int) -> bool:
    """Whether the first `count` names are such as id columns have. Ids may look so too."""
    leading = [name[:LONGEST_CELL] for name in names[:count]]
    if tuple(map(plain, leading)) in (("u", "v"), ("i", "j"), ("v1", "v2")):
        return True
    return all(
        _ID.fullmatch(plain(name)) and not re.fullmatch(r"[A-Z]?[a-z]+id", name) for name in leading
    )


def names_a_key(name: str) -> bool:
    """Whether it is such as tells things apart: id, stop_id or name."""
    return names_ids([name], 1) or words(name)[-1:] in (["id"], ["code"], ["name"])


def names_a_label(name: str) -> bool:
    """Whether it ends in a word such as name or title."""
    return words(name)[-1:] in (["name"], ["label"], ["title"], ["description"])


def names_an_end(name: str) -> bool:
    """Whether it is just source or target, or their short forms."""
    return plain(name) in ("source", "target", "src", "dst")


def named_weight(names: Sequence[str]) -> int | None:
    """Return the position of the first column with a name such as weight or score."""
    return _named(names, _WEIGHT)


def says_distance(name: str) -> bool:
    """Whether it has a word for a weight that is better when smaller, such as cost or evalue."""
    return any(map(_DISTANCE.fullmatch, [plain(name[:LONGEST_CELL]), *words(name)]))


def says_weight(name: str) -> bool:
    """Whether it has a word for a strength or for a distance."""
    return says_distance(name) or any(map(_STRENGTH.fullmatch, words(name)))


def says_role(name: str) -> bool:
    """Whether it has the form of a word for a part that someone plays, as supplier has."""
    return name.lower() in _PEOPLE | _THINGS or bool(
        re.fullmatch(r"\w{4,}(er|or|ee|ent|ant)", name)
    )


def is_series(*names: str) -> bool:
    """Whether they differ only in a number that counts up, as author1, author2, author3 do."""
    split = [re.fullmatch(r"(\D+)(\d)(\D*)", name) for name in names]
    starts = {(match[1], int(match[2]) - i, match[3]) for i, match in enumerate(split) if match}
    return all(split) and len(starts) == 1 and not _UNNAMED.fullmatch(names[0])


def says_span(one: str, other: str) -> bool:
    """Whether the two are start and end, which may bound an interval and be no ids."""
    return (plain(one), plain(other)) == ("start", "end")


def says_kin(one: str, other: str) -> bool:
    """Whether they name things of one kind, as id and parent do, or user_name and friend_name."""
    same_ending = bool(one) and words(one)[-1:] == words(other)[-1:]
    return same_ending or any(map(says_relation, words(other)))


def says_relation(word: str) -> bool:
    """Whether it is a word such as parent or duplicate, which relates things of one kind."""
    return bool(_RELATION.fullmatch(word.lower()))


def says_two_kinds(one: str, other: str) -> bool:
    """Whether they name different things, as user_id and movie_id do."""
    stems = {re.sub(r"^id|s?(id|no|key)?$", "", plain(name)) for name in (one, other)}
    sets = all(re.fullmatch(r"id[A-Z][A-Za-z]{2,}", name) for name in (one, other))  # idACM, idDBLP
    if sets and not twins([one, other]) and not says_kin(one, other):
        return True
    return len(stems & _KINDS) == 2 and not stems <= _PEOPLE
