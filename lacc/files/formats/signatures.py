"""How files begin: those that lacc reads, and others, which it refuses by name."""

import re
from itertools import islice

from lacc.graphs.checks.cells import LINE_START
from lacc.graphs.findings import Finding

from ..errors import BadFile
from ..options import Options
from ..text.files import NOT_BLANK, Sample, TextFile
from .lists import looks_like_adjlist
from .metis import looks_like_metis

OPENING_LINES, OPENING_CHARACTERS = 200, 4000

MATRIX_MARKET = re.compile(r".*%MatrixMarket\b", re.IGNORECASE)
BANNER_LINES = 10
"""How many lines are searched for a Matrix Market banner, since some files have a title."""

KONECT = re.compile(r"\s*%\s*(sym|asym|bip)(?:\s+([a-z]+))?\s*$", re.IGNORECASE)
DIMACS = re.compile(r"\s*p\s+[a-z]+\s+(\d{1,30})\s+(\d{1,30})\s*$", re.IGNORECASE)
NO_DIMACS_COMMENT = re.compile(r"\s*[^\sc]")

FROM_DOT = (
    r"""gvpr 'BEGIN{print("source\ttarget")} N{print(name,"\t",name)} """
    r"""E{print(tail.name,"\t",head.name)}' graph.dot > edges.tsv"""
)
"""A command that converts a DOT file. A loop at each node keeps those that have no edge."""

_OPENINGS = {
    "graphml": r"(?s)(?=<).*<(\w+:|!DOCTYPE\s+)?graphml\b",
    "gexf": r"(?s)(?=<).*<gexf\b",
    "gml": r'(?i)(?:\w++\s++(?>"[^"]*"|\S+)\s++){0,9}graph\s*\[(?:\s|$|\[)',
    "pajek": r"(?i)\*((network|partition|vector|description)\b|vertices\s+\d|(arcs|edges)\w*\s)",
}
_JSON = re.compile(
    r'\{\s*+("|\}|$)|\[\s*+(\{|$)|\[\s*+\[[^\]\n]*\]\s*,\s*\[.*\]\s*\]|\[\s*+\[[ \t]*\n'
)
_BINARY = {
    "an SQLite database": rb"SQLite format 3\0",
    "HDF5": rb"\x89HDF\r\n",
    "a MATLAB file": rb"MATLAB \d\.\d MAT-file",
    "an R data file": rb"RD[XAB]\d\n|X\n\0\0\0[\2\3]",
    "a pickle": rb"\x80[\2-\5][\x95c(\]}]",
    "a 7z archive": rb"7z\xbc\xaf",
    "a RAR archive": rb"Rar!\x1a",
    "LZ4": rb"\x04\x22\x4d\x18",
    "PDF": rb"%PDF-\d",
    "ORC": rb"ORC[\0-\x1f](?s:.*)\0",
    "Avro": rb"Obj\x01",
    "graph-tool's format": b"\xe2\x9b\xbe gt",
}
_TEXT = {
    "DOT": r"(?is)(?>/\*.*?\*/\s*)*+(strict\s+)?(di)?graph(\s+(\"[^\"]*\"|[\w.]+))?\s*\{",
    "GDF": r"(?i)(node|edge)def>",
    "UCINET DL": r"(?i)dl([\s,]+n[rcm]?\b\s*=?\s*\d|\s*\n)",
    "Netdraw VNA": r"(?i)\*(node|tie) (data|properties)",
    "NWB": r"(?i)\*nodes\b",
    "LEDA": r"LEDA\.GRAPH",
    "Tulip TLP": r"\(tlp\b",
    "graph6": r">>(di)?(graph|sparse)6<<",
    "Mermaid": r"(graph|flowchart)\s+(TD|TB|BT|LR|RL)\b",
    "RDF Turtle": r"(?i)@(prefix|base)\s|prefix\s+\w*:\s*<",
    "SQL": r"(?i)(?:--.*\n\s*)*+(create\s+table|insert\s+into|drop\s+table|begin\s+transaction)\b",
    "Cypher": r"(CREATE|MERGE|MATCH)\s*\(",
    "GEDCOM": r"0 HEAD\s",
    "TNTP": r"<NUMBER OF (ZONES|NODES)>",
    "OBO": r"format-version:",
    "GFA": r"H\tVN:Z:|S\t\S+\t[ACGTN*]+\s",
    "ARFF": r"(?i)@relation\s",
    "a mesh (PLY or OFF)": r"(ply|OFF)\s*\n",
    "NetworkX's multiline adjacency list": r"(\S+ 0\n)*\S+ \d+\n\S+ \{.*\}\n",
    "XGMML": r"(?s)<.*xgmml",
    "HTML": r"(?is)(<[?!].*?)?<(html|!doctype html)",
    "XML": r"<[?!]|<\w+\s+\w+\s*=",
    "a Python list": r"\[\(.*?\), *\(",
}
_SUFFIXES = {".tgf": "TGF", ".lgl": "LGL", ".g6": "graph6", ".s6": "sparse6", ".yaml": "YAML"}


def text_format(text: TextFile, options: Options, count: int) -> str | None:
    """Return the format, unless it is a matrix or a table whose rows hold `count` ids."""
    first, sample = text.first(NOT_BLANK), text.sample
    is_shaped = options.header is not None or options.delimiter is not None
    is_table = is_shaped or options.names_columns  # as the user's options suggest
    if any(map(MATRIX_MARKET.match, sample.texts[:BANNER_LINES])):
        return "mtx"
    if KONECT.match(first.text) and (not is_table or "bip" in first.text.lower()):
        return "konect"
    start = _opening(sample)
    if name := next((name for name, sign in _OPENINGS.items() if re.match(sign, start)), None):
        return name
    if looks_like_jsonl(sample):
        return "jsonl"
    if not is_shaped and _JSON.match(start):
        return "json"
    if count == 1:  # a list of ids could show any of the weaker signs by chance
        return None
    if not is_shaped and (foreign := _foreign_format(sample, start)):
        code = "dot_file" if foreign == "DOT" else "foreign_text"
        raise BadFile(Finding(code, name=foreign, command=FROM_DOT), first.number)
    if sample.suffix in (".adjlist", ".sif") and not options.names_columns:
        are_pairs = all(len(line.split()) == 2 for line in start.splitlines() if line)
        return None if sample.suffix == ".sif" and are_pairs else sample.suffix[1:]
    if is_table:
        return None
    if any(DIMACS.match(line.text) for line in islice(sample.lines(NO_DIMACS_COMMENT), 1)):
        return "dimacs"
    if looks_like_metis(text):
        return "metis"
    return "adjlist" if looks_like_adjlist(sample) else None


def _opening(sample: Sample) -> str:
    """Return the first lines, without comments."""
    lines = (line[: 2 * LINE_START] for line in sample.texts[:OPENING_LINES])
    content = "\n".join(line for line in lines if not re.match(r"\s*([#%]|//)", line))
    return content.lstrip()[:OPENING_CHARACTERS] + "\n"


def looks_like_jsonl(sample: Sample) -> bool:
    """Whether each line is an object. One alone may be a document: see `_is_document`."""
    lines = [line.text.strip() for line in islice(sample.lines(), 2)]
    if not lines or not all(re.match(r'\{\s*"', line) and line.endswith("}") for line in lines):
        return False
    return len(lines) == 2 or not _is_document(lines[0], sample.suffix)


def _is_document(line: str, suffix: str) -> bool:
    """Whether an object has lists or objects inside, and is not named or keyed as a single row."""
    if not (nested := re.search(r'"\s*+:\s*+[\[{]', line)):
        return False
    if re.search(r'"(links|edges|elements)"\s*+:\s*+[\[{]', line):
        return True
    return suffix not in (".jsonl", ".ndjson") and '"source"' not in line[: nested.start()]


def refuse_binary(head: bytes) -> None:
    """Refuse, by its name, a binary format that lacc knows of and does not read."""
    if name := next((name for name, magic in _BINARY.items() if re.match(magic, head)), None):
        raise BadFile(
            f"it looks like {name}, which lacc does not read: export its edges as CSV or GraphML"
        )


def _foreign_format(sample: Sample, start: str) -> str | None:
    name = next((name for name, sign in _TEXT.items() if re.match(sign, start)), None)
    return name or _SUFFIXES.get(sample.suffix) or ("TGF" if _is_tgf(sample) else None)


def _is_tgf(sample: Sample) -> bool:
    """Nodes with their labels, a lone #, and then edges between those nodes."""
    if b"#" not in sample.block.data:
        return False
    rows = [line.text.split(None, 2) for line in sample.lines()]
    if rows.count(["#"]) != 1:
        return False
    nodes, edges = rows[: rows.index(["#"])], rows[rows.index(["#"]) + 1 :]
    ids = {row[0] for row in nodes}
    labelled = len(ids) == len(nodes) and not any(ids & set(row[1:2]) for row in nodes)
    return labelled and bool(edges) and all(ids >= set(row[:2]) for row in edges)
