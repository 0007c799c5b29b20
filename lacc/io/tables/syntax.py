"""Rows that are written in some program's syntax: tuples, arrows, and dicts of data."""

import re
from dataclasses import replace

from ...errors import shown
from ..base import Place
from ..text.lines import Text
from .roles import choose_weight, find_column
from .sample import Column

_DICT = r"\{(?:[^\n]*:[^\n]*)?\}"
_ENDS_IN_DICT = re.compile(rf"[^{{]*[\s,;|]{_DICT}[\s)\],]*")
_ITEM = re.compile(r"""['"]([^'"]+)['"]: *(?:np\.\w+\()?([^,})]*)""")
_TUPLE = re.compile(r"[\s\[]*[(\[][^()\[\]]*,[^()\[\]]*[)\]][\s\],]*")
_ARROW = "<->|->|=>|→| -- "
_ARROWED = re.compile(rf"([^,;|\t]+?)(?:{_ARROW})[^,;|\t]+;?")


def remove_syntax(text: Text, content: re.Pattern[str]) -> None:
    """Rewrite such rows as plain fields."""

    def lines() -> list[str]:
        found = [line for _, line in text.head[:1000] if content.match(line)]
        return [line[:1000] for line in found if line.strip() not in ("[", "]")]

    if lines()[:1] and lines()[0].startswith("```"):  # pasted from Markdown
        text.rewrite("^```.*$", "")
    if any(re.fullmatch(r"[-+|, ]*---[-+|, ]*", line) for line in lines()[:3]):  # from an SQL shell
        text.rewrite(r"^[-+|, ]*---[-+|, ]*$|^\(\d+ rows?( affected)?\)$", "")
    if not lines():
        return
    if all(re.match(r"\([^()]*\) \([^()]*\)( |$)", line) for line in lines()):
        text.rewrite(r"^(\([^()\n]*\)) (\([^()\n]*\))", r'"\1" "\2"')  # the ids are tuples
    if all(map(_ENDS_IN_DICT.fullmatch, lines()[1:] or lines())):
        _replace_dicts(text, lines())
    if all(map(_TUPLE.fullmatch, lines())):
        text.place.note("took each line as a tuple")
        text.rewrite(r"^[ \t\[(]+|[ \t\]),]+$", "")
        if any(line.startswith("'") for line in lines()):
            text.rewrite(r"(^|, *)'([^'\n]*)'", r'\1"\2"')
    elif text.options.delimiter is None and all(found := [*map(_ARROWED.fullmatch, lines())]):
        spaced = any(" " in match[1].strip() for match in found if match)
        text.place.note("took the arrow in each line as a delimiter")
        text.rewrite(";$", "")
        text.rewrite(f" *(?:{_ARROW}) *", "\t" if spaced else " ")


def _replace_dicts(text: Text, lines: list[str]) -> None:
    """NetworkX ends each row with a dict. Leave only the weight in its place."""
    place, options = text.place, text.options
    bare = (re.sub(r'"[^"]*"', "q", line.partition("{")[0]) for line in lines if "{" in line)
    if (
        any(len(row.split()) > 2 and not re.search(r"[,;|\t]", row) for row in bare)
        and not options.names_columns
    ):
        cause = "some rows have more than two fields before their data, as if names had spaces"
        place.warn("--delimiter", f"{cause}: save it with another --delimiter, or see --source")
    items = [dict(_ITEM.findall(line[line.find("{") :])) for line in lines]
    keys = list(dict.fromkeys(key for item in items for key in item))
    columns = [Column(i, key, [item.get(key, "") for item in items]) for i, key in enumerate(keys)]
    by_name = isinstance(options.weight, str) and not options.weight.isdecimal()
    asked = columns[find_column(place, keys, str(options.weight), "key")] if by_name else None
    if columns and (weight := choose_weight(place, options, columns, asked)):
        key = rf"""['"]{re.escape(weight.name)}['"]"""
        text.rewrite(rf"\{{[^\n]*?{key}: *(?:np\.\w+\()?([^,}})\n]*)[^\n]*\}}", r"\1")
    text.rewrite(_DICT, "")
    column = 2 if by_name and options.weights != "unused" else None if by_name else options.weight
    text.options = replace(options, format="edgelist", weight=column)


def doubt_syntax(place: Place, source: Column, target: Column) -> None:
    """Warn if brackets or keys cling to the ids, so that one id reads as two."""
    if holds_lists(source, target):
        text = f"ids such as {shown(max(target.present, key=len))} look like lists of neighbours"
        place.warn("--format", f"{text}: choose --format adjlist, or pass --text-ids")
        return
    if source.kind != "text" or target.kind != "text":
        return
    (head, tail), (other_head, other_tail) = _affixes(source), _affixes(target)
    clinging = (head != other_head and re.search(r"[(\[{<]|=", head + other_head)) or (
        tail != other_tail and re.search(r"[)\]}>:;,]$", max(tail, other_tail, key=len))
    )
    if clinging and not source.values & target.values:
        place.warn(
            "--format",
            f"ids such as {shown(source.present[0])} and {shown(target.present[0])} look like "
            "another format's syntax: see --format and --delimiter, or pass --text-ids",
        )


def holds_lists(source: Column, target: Column) -> bool:
    """Whether targets such as ``2;3``, ``2 3`` or ``[2]`` are made of ids seen elsewhere."""
    if has_spaced_lists(source, target):
        return True
    lists = [cell for cell in target.values - source.values if re.search(r"[,;|]|^\[.*\]$", cell)]
    parts = {part for cell in lists for part in re.split(r"""[\s\[\]'"]*[,;|\[\]][\s'"]*""", cell)}
    return 4 * len(parts & (source.values | target.values)) >= len(parts - {""}) > 0


def has_spaced_lists(source: Column, target: Column) -> bool:
    """Whether each source has one row, and the words of its target are ids and no long name."""
    words = {word for cell in target.values if " " in cell for word in cell.split()}
    if not words or not source.is_key or any(" " in cell for cell in source.cells[1:]):
        return False
    numbers = source.kind == "integer" and target.kind == "text" and all(map(str.isdecimal, words))
    return numbers or 4 * len(words & (source.values | target.values)) >= 3 * len(words)


def _affixes(column: Column) -> tuple[str, str]:
    """Return the punctuation, or the ``key=``, that all the values begin and end with."""
    heads = {re.sub(r"(?s)((?:\w+=)?\W*).*", r"\1", value) for value in column.present}
    tails = {re.sub(r"(?s).*\w", "", value, count=1) for value in column.present}
    return heads.pop() if len(heads) == 1 else "", tails.pop() if len(tails) == 1 else ""
