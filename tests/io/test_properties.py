"""Seeded properties of the readers and writers. ETSP_FUZZ_ROUNDS makes the fuzzing longer."""

import csv
import gzip
import io
import json
import os
import random
import warnings

import numpy as np
import pytest

import etsp
from etsp.io.atomic import write_atomically
from etsp.io.itinerary import Itinerary
from etsp.io.request import FORMATS
from etsp.io.tours import read_tour
from etsp.io.writing import format_tour
from support import inputs

ARRAY = io.BytesIO()
np.save(ARRAY, np.eye(3))
SAMPLES = [
    b"NAME: a\nTYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: GEO\n"
    b"NODE_COORD_SECTION\n1 1.5 2\n2 3 4\n3 5 6\nFIXED_EDGES_SECTION\n1 2\n-1\nEOF\n",
    b"DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\n"
    b"EDGE_WEIGHT_SECTION\n1 2\n3\n",
    b'Title\nid,name,x,y\n1,"a, b",1.5,2\n2,c,3,4\n3,d,5,6e1\n4,e,7,8\n',
    "lat;lon\r\n1,5;2\r\n3;4,25\r\n".encode("utf-16"),
    b"4\n# c\n1 2 3.5\n2 5 6\n3 8 9\n4 1 1\n",
    b"TYPE: TOUR\nTOUR_SECTION\n1 3 2\n-1\n",
    b"3 3\n0 1 5\n1 2 5\n2 0 5\n",
    b'{"tour": [0, 2, 1]}',
    b"index,x\n0,1\n2,1\n1,1\n",
    ARRAY.getvalue(),
    gzip.compress(b"1,2\n3,4\n", mtime=0),
    b"M48\nMETRIC,LZ\nT1C0.8\n%\nT1\nX0010Y002\nR2X1.5\nY-3.0G85X1.Y2.\nM30\n",
    b"a\nb 1\nc 2 3\nd 4 5 6\n",
    b'{"a": {"b": 1, "c": 2}, "b": {"c": 3}, "c": {"a": 4}}',
    b'{"sources_to_targets": [[{"time": 0}, {"time": 1}], [{"time": 2}, {"time": 0}]]}',
    "n;gps\na;52°31'N 13°24'E\nb;48°51'N 2°21'E\n".encode(),
    b'[{"originIndex": 1, "duration": "5s"}, {"destinationIndex": 1, "duration": "6s"}]',
    b'{"origin_addresses": ["a"], "rows": [{"elements": [{"duration": {"value": 0}}]}]}',
    b'{"depot": {"x": 0, "y": 0}, "stops": [{"x": 1, "y": 2}, {"x": 3, "y": 1}]}',
    b"Stop 1 Stop 2 1:05\nStop 2 Stop 3 0:40\nStop 3 Stop 1 2:00\n",
    *(path.read_bytes() for path in sorted((inputs.SAMPLES / "inputs").iterdir())),
    *(path.read_bytes() for path in sorted((inputs.SAMPLES / "awkward").iterdir())),
]
PIECES = [
    *(bytes([byte]) for byte in b"\n\r\t ,;:#\"'.-+e019\0\xff\xa0_()[]{}"),
    *b"nan inf 1e999 -1 99999999999999999999999 EOF DIMENSION:0 x y w".split(),
    *b"null true [] {} output POINT( from to lat sep= \xef\xbb\xbf \xd9\xa3 \xc2\xb2".split(),
    b"9" * 5000,
]


def mutated(generator):
    data = bytearray(generator.choice(SAMPLES))
    for _ in range(generator.randint(1, 5)):
        at, other = generator.randint(0, len(data)), generator.choice(SAMPLES)
        begin = generator.randrange(len(other))
        pieces = (
            b"",
            generator.choice(PIECES),
            generator.choice(PIECES),
            other[begin : begin + 30],
            generator.randbytes(1),
        )
        data[at : at + generator.choice([0, 0, 1, 2, 9, 60])] = generator.choice(pieces)
    return bytes(data)


def test_any_bytes_give_a_problem_or_an_input_error():
    generator, outcomes = random.Random(0), set()
    triangle = etsp.Problem(np.eye(3))
    readers = (
        etsp.read,
        lambda file: etsp.read(file, columns="2,1"),
        lambda file: etsp.read_many(file, format=generator.choice(FORMATS)),
        lambda file: read_tour(file, triangle),
    )
    for _ in range(int(os.environ.get("ETSP_FUZZ_ROUNDS", "2500"))):
        data = mutated(generator)
        for number, reader in enumerate(readers):
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", etsp.InputWarning)
                try:
                    outcomes.add((number, len(reader(io.BytesIO(data))) > 0))
                except (etsp.InputError, ImportError):
                    outcomes.add((number, None))
                except Exception as error:
                    raise AssertionError(data[:400]) from error
    assert outcomes >= {(number, outcome) for number in range(4) for outcome in (True, None)}


DOCUMENTS = [json.loads(data) for data in SAMPLES if data.startswith((b"{", b"[{"))]
JUNK = [
    None,
    True,
    -1,
    2.5,
    10**400,
    "",
    "Point",
    "5s",
    "\ud800",
    [],
    {},
    [[]],
    [{}],
    [1, 2],
    {"a": []},
]
KEYS = "type crs directed nodes links edges adjacency status code error depot start matrices units"


def with_junk(generator, value):
    """One part of the document is replaced, removed or added."""
    if not isinstance(value, list | dict) or not value or generator.random() < 0.1:
        return generator.choice(JUNK + DOCUMENTS[:3])
    value = value.copy()
    key = generator.choice(list(value) if isinstance(value, dict) else range(len(value)))
    if generator.random() < 0.1:
        del value[key]
    elif isinstance(value, dict) and generator.random() < 0.2:
        value[generator.choice(KEYS.split())] = generator.choice([*JUNK, value[key]])
    else:
        value[key] = with_junk(generator, value[key])
    return value


@pytest.mark.filterwarnings("ignore::etsp.InputWarning")
def test_any_json_gives_a_problem_or_an_input_error():
    generator, outcomes = random.Random(0), set()
    for _ in range(int(os.environ.get("ETSP_FUZZ_ROUNDS", "2500"))):
        document = generator.choice(DOCUMENTS)
        for _ in range(generator.randint(1, 3)):
            document = with_junk(generator, document)
        columns = generator.choice([None, None, "durations", "links"])
        try:
            etsp.read_many(io.StringIO(json.dumps(document)), columns=columns)
            outcomes.add("read")
        except etsp.InputError:
            outcomes.add("refused")
        except Exception as error:
            raise AssertionError(json.dumps(document)[:600]) from error
    assert outcomes == {"read", "refused"}


@pytest.mark.parametrize("ending", ["tour", "sol", "csv", "tsv", "json"])
def test_every_tour_that_is_written_reads_back(ending):
    for seed in range(60):
        generator = np.random.default_rng(seed)
        size = generator.integers(1, 25)
        texts = ["".join(generator.choice(list('ab ,;"=\né'), 4)) for _ in range(size)]
        labels = [None, texts, generator.permutation(size), generator.permutation(size) * 3 + 1][
            seed % 4
        ]
        problem = etsp.Problem(generator.random((size, 1 + seed % 5)), labels=labels, name="a\nEOF")
        result = etsp.solve(problem)
        data = format_tour(f"t.{ending}", Itinerary(problem, result))
        assert read_tour(io.BytesIO(data), problem).tolist() == result.tour.tolist()
        if ending in ("csv", "tsv"):
            assert np.array_equal(etsp.read(io.BytesIO(data)).points, problem.points[result.tour])


def test_labels_stay_text_in_a_spreadsheet():
    labels = ["=1+1", "@SUM(A1)", "+49 30", "-x", "\t=2", "-5", "Köln"]
    problem = etsp.Problem(np.arange(7)[:, None], labels=labels)
    data = format_tour("t.csv", Itinerary(problem, etsp.solve_path(problem)))
    written = [row["label"] for row in csv.DictReader(io.StringIO(data.decode("utf-8-sig")))]
    assert written == [*("'" + label for label in labels[:5]), *labels[5:]]


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    target, link = tmp_path / "tour", tmp_path / "link"
    target.write_text("old")
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", lambda _: os.close(-1))
        with pytest.raises(OSError, match="tour"):
            write_atomically(str(target), b"new")
    assert (target.read_text(), os.listdir(tmp_path)) == ("old", ["tour"])
    if os.name == "posix":
        target.chmod(0o640)
        link.symlink_to(target)
        write_atomically(str(link), b"new")
        assert (target.read_text(), link.is_symlink(), target.stat().st_mode & 0o777) == (
            "new",
            True,
            0o640,
        )
