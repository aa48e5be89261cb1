"""What the heading of a column says: an axis, a label, an end of a pair, a limit, or a unit."""

import functools
import re
import unicodedata
from collections.abc import Iterable

_WORDS = {
    "x": "x xcoord xcoordinate coordx xpos posx easting east rechtswert",
    "y": "y ycoord ycoordinate coordy ypos posy northing north hochwert",
    "z": "z zcoord zcoordinate coordz zpos posz",
    "latitude": "lat latitude latdeg latitudedeg latdd latitud latitudine latitudes breite "
    "breitengrad breedtegraad breddegrad breiddegrad breddgrad leveysaste szerokosc sirka "
    "szelesseg enlem lintang vido широта πλατος 纬度 緯度 위도 خطالعرض अक्षांश ละติจูด",
    "longitude": "lon lng long longitude londeg longitudedeg londd longitud longitudine longitudes "
    "lange laenge langengrad laengengrad lengtegraad lengdegrad længdegrad langdgrad pituusaste "
    "dlugosc delka hosszusag boylam bujur kinhdo долгота довгота μηκος 经度 経度 經度 경도 خطالطول "
    "देशांतर ลองจิจูด",
    "name": "name label city town place stop site location title cityname placename address "
    "designator ref refdes reference nombre nom nome naam navn ort stadt ciudad ville cidade citta",
    "id": "id node point no nr num number key code cityid nodeid pointid stopid custno fid",
    "index": "index idx i row level0",
}
_ENDS = (
    "from source src origin orig start tail von desde origen de depart origine origem da van u i",
    "to target dst dest destination end head nach hasta destino a vers arrivee para naar v j",
)
_NO_COORDINATES = (
    "rotation rot angle orientation heading bearing population pop inhabitants demand weight "
    "capacity load quantity qty count amount price cost profit prize score value val area size "
    "diameter radius time date year timestamp duration service ready due priority class category "
    "cluster group type layer side tool zip postcode phone distance dist elevation altitude alt"
)
_MEASURES = (
    "distance dist distances distancia distanz entfernung afstand km kilometres kilometers miles "
    "metres meters cost weight length duration time minutes seconds hours"
)
_REMARKS = "note notes comment comments remark remarks description info total totals sum"
_OF_FLEETS = re.compile(
    r"\b(?:demands?|capacity|capacities|vehicles?|trucks?|(?:time)?windows?|tw|ready|due|earliest"
    r"|latest|deadlines?|opening|closing|opens|closes|service duration|time (?:start|end|from|to)"
    r"|(?:service|open|close|start|end|from|to) times?)\b|^(?:open|close)$"
)
_UNITS = {
    "mm": "mm millimetre millimetres millimeter millimeters",
    "cm": "cm",
    "um": "um µm μm",
    "nm": "nm",
    "m": "m metre metres meter meters",
    "km": "km kms kilometre kilometres kilometer kilometers",
    "in": "in inch inches",
    "mil": "mil mils",
    "ft": "ft foot feet",
    "yd": "yd yards",
    "mi": "mi mile miles",
    "px": "px pixel pixels",
    "s": "s sec secs second seconds",
    "min": "min mins minute minutes",
    "h": "h hr hrs std hour hours",
    "d": "day days",
    "deg": "deg degree degrees dd grad grados ° °n °e degreesnorth degreeseast decimaldegrees",
    "rad": "rad radian radians",
}
_BRACKETED = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_BETWEEN_WORDS = re.compile(r"[\W_]+|(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z])(?=[0-9])")
_LONGEST_HEADING = 200
AXES = ("x", "y", "z", "latitude", "longitude")


def words_of(heading: str) -> list[str]:
    """In lower case, without accents, and without what is in brackets."""
    return list(_words(heading[:_LONGEST_HEADING]))


@functools.lru_cache(maxsize=1024)
def _words(heading: str) -> tuple[str, ...]:
    letters = unicodedata.normalize("NFKD", _BRACKETED.sub(" ", heading))
    plain = "".join(letter for letter in letters if unicodedata.category(letter)[0] != "M")
    words = _BETWEEN_WORDS.split(plain)
    return tuple(word.lower().replace("ł", "l").replace("đ", "d") for word in words if word)


_ROLE_OF = {"".join(words_of(word)): role for role in _WORDS for word in _WORDS[role].split()}
_UNIT_OF = {word: unit for unit, words in _UNITS.items() for word in words.split()}


def role_of(heading: str) -> str | None:
    """What a heading means as a whole, whatever its case, spacing or unit."""
    word = "".join(words_of(heading))
    if not word or word.startswith("unnamed"):  # pandas writes its index so; "#" ends up here too
        return "index"
    return _ROLE_OF.get(word)


def qualified_axis(heading: str) -> tuple[str, str] | None:
    """The axis that a heading such as "stop_lat" or "Mid X" names, and the rest of its words."""
    words = words_of(heading)
    axes = {_ROLE_OF.get(word, "") for word in words}.intersection(AXES)
    if axes in ({"x", "longitude"}, {"y", "latitude"}):
        axes -= {"x", "y"}
    if len(axes) == 1:
        rest = [word for word in words if _ROLE_OF.get(word) not in AXES and word not in _UNIT_OF]
        return axes.pop(), "".join(rest)
    found = re.fullmatch(r"(.+?)(lat|latitude|lon|lng|long|longitude)", "".join(words))
    return (_ROLE_OF[found[2]], found[1]) if found and not axes else None


def axes_in(heading: str) -> list[str]:
    """The axes that a heading names, in its order: two for "lat_lon"."""
    if (role := role_of(heading)) in AXES:
        return [str(role)]
    text = " ".join(words_of(heading))
    text = re.sub(r"\b(lat|lon|long|lng|x)(lat|lon|long|lng|y)\b", r"\1 \2", text)
    axes = [role for word in text.split() if (role := _ROLE_OF.get(word, "")) in AXES]
    found = None if {"latitude", "longitude"} <= set(axes) else qualified_axis(heading)
    return [found[0]] if found else axes


def label_role(heading: str) -> str | None:
    """As `role_of`, and also for a heading such as "stop_name" or "customerId"."""
    last = (words_of(heading) or [""])[-1]
    return role_of(heading) or (last if last in ("name", "id") else None)


def end_of_pair(heading: str) -> int | None:
    """0 for a heading such as "from" or "origin_id", and 1 for one such as "to"."""
    words = words_of(heading)
    if qualified_axis(heading) or role_of(heading) in AXES:
        return None
    for end, names in enumerate(_ENDS):
        if any(word in names.split() and (len(word) > 1 or len(words) == 1) for word in words[:1]):
            return end
    if len(words) == 2 and _ROLE_OF.get(words[0]) in ("name", "id"):
        return {"1": 0, "a": 0, "from": 0, "2": 1, "b": 1, "to": 1}.get(words[1])
    return None


def is_no_coordinate(heading: str) -> bool:
    return any(word in _NO_COORDINATES.split() for word in words_of(heading))


def is_detail(heading: str) -> bool:
    """Whether it heads something that is known of each place, and so is no place's name."""
    words = words_of(heading)
    known = {*_NO_COORDINATES.split(), *_REMARKS.split(), *_ROLE_OF}
    return len(heading) > 1 and bool(words) and known.issuperset(words)


def ignored_limits(headings: Iterable[str]) -> str | None:
    """A warning, if some of these unused headings state the limits of a routing problem."""
    found = [heading for heading in headings if _OF_FLEETS.search(" ".join(words_of(heading)))]
    if not found:
        return None
    return (
        f"{', '.join(map(repr, found)):.200} {'is' if len(found) == 1 else 'are'} ignored: one "
        "tour visits all the places, whatever their demands, time windows or vehicles"
    )


def is_measure(heading: str) -> bool:
    """Whether it heads the distances of a list of pairs."""
    return any(word in _MEASURES.split() for word in words_of(heading))


def as_unit(text: str) -> str | None:
    """The symbol of a unit, such as "km" for "[kilometres]"."""
    return _UNIT_OF.get(re.sub(r"[\s_.()\[\]]", "", text[:_LONGEST_HEADING]).lower())


def unit_of(heading: str) -> str | None:
    """The unit in a heading's brackets, or at its end."""
    candidates = _BRACKETED.findall(heading[:_LONGEST_HEADING]) + words_of(heading)[-1:]
    return next(filter(None, map(as_unit, candidates)), None)
