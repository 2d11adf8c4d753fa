"""What the name of a column or an axis says about it. These are the only lists of such words."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Any


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


CALENDAR = ("year", "month", "day", "time", "hour", "minute", "second")
_TIMES = _set(
    "time times timestamp datetime date dates timestep timepoint elapsed epoch step iteration "
    "frame generation cycle year years yr quarter month months week weeks day days doy hour hours "
    "minute minutes second seconds sec secs ms millis jd mjd bjd hjd utc "
    "timesteps timestamps epochs iter iterations frames tick ticks hr hrs mins decade "
    "zeit datum jahr monat temps année annee tiempo fecha año"
)
_SCALES = _set(
    "depth depths wavelength wavelengths wavenumber wavenumbers wavenum wave lambda frequency freq "
    "hz nm ppm mz energy shift angle theta azimuth phase distance dist position pos chainage "
    "wl wn ev kev khz mhz ghz dept "
    "altitude pressure age lag bin tiefe wellenlänge wellenzahl profondeur profundidad"
)
_THINGS = _set(
    "cell sample subject patient participant person user customer particle point node vertex "
    "object image obs observation record row item case track spot gene star event specimen "
    "individual animal mouse site station plot well sensor country region city run trial "
    "atom roi serial barcode accession identifier subj"
)
_NUMBERINGS = _set("id ids uid uuid index idx no nr num number code key")
_CLASSES = _set(
    "label labels class classes target cluster clusters group category name species type kind "
    "variety sex gender batch condition treatment genotype diagnosis outcome replicate fold "
    "celltype classlabel leiden louvain grp cls lbl subtype phenotype cohort community "
    "classification cultivar"
)
_LONGITUDES, _LATITUDES = _set("lon long lng longitude"), _set("lat latitude")
_CHANNELS = _set("band bands channel channels rgb rgba c")
_INDEX = re.compile(r"#|id|idx|index|no\.?|nr\.?|row|unnamed: \d+|[fgopu]id|uuid|pk|serial", re.I)
_LABEL = re.compile(r"label|class|target|cluster|group|category|name", re.IGNORECASE)
_COORDINATE = re.compile(
    r"((centroid|cent(er|re)|pos(ition)?|coord(inate)?|loc(ation)?)[ _.-]?)?"
    rf"([xyz]\d*|\d+|{'|'.join(_LONGITUDES | _LATITUDES)}|easting|northing)(\W.*|_\w+)?",
    re.I,
)
_UNIT = re.compile(
    r"([nµμumchkMG]?(m|s|g|l|L|Pa|bar|V|W|J|Hz|Jy|mol)|mA|K|(°|deg) ?[CF]?|ft|in|min|h|%|pp[mb])"
    r"([/ ²³^].{0,8})?"
)
_GENERIC = re.compile(r"\w{0,2}|[^\W\d]*[ _.]?\d+", re.IGNORECASE)


def words(name: str) -> list[str]:
    """Return the words of a name in lower case: "CellID" and "cell_id" have the same."""
    name = unicodedata.normalize("NFKC", name).replace("m/z", "mz")
    name = re.sub(r"^(1/cm|cm\^?[-−]1)$", "wavenumber", name)
    spaced = re.sub(r"(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", name)
    return re.findall(r"[^\W\d_]+", spaced.casefold())


def _subject(name: str) -> set[str]:
    """Return the words that say what a column measures, without its unit."""
    if re.fullmatch(r"[^\W\d_]+[ _.]?\d+", name):  # day1, day2, … are the samples of a curve
        return set()
    parts = words(re.sub(r"(?<=.)[(\[].*", "", name))
    parts = parts[: parts.index("per")] if "per" in parts else parts
    units = {"ms", "sec", "secs", "seconds", "minutes", "hours", "days", "years", "nm", "hz", "ppm"}
    return set(parts[:1]) | set(parts[1:]) - units


def is_time(name: str) -> bool:
    """Return whether a name is that of a time. A capital T is more often a temperature."""
    return bool(_subject(name) & _TIMES or re.fullmatch(r"t(\W.*|_[a-z]+)?", name))


def is_axis(name: str) -> bool:
    """Return whether a name is that of a time, or of a scale that values are measured along."""
    return is_time(name) or bool(_subject(name) & (_SCALES | {"λ", "θ"}))


def is_index(name: str) -> bool:
    """Return whether a name is surely that of numbers given to the rows."""
    parts = words(name)
    if _INDEX.fullmatch(name) or {"id", "ids", "uid"} & {*parts[:1], *parts[1:][-1:]}:
        return True
    joined = len(parts) == 1 and parts[0].endswith(("id", "no"))
    return joined and parts[0][:-2] in _THINGS | _CLASSES


def is_label(name: str) -> bool:
    """Return whether a name is surely that of classes."""
    return _LABEL.fullmatch(name) is not None


def may_be_label(name: str) -> bool:
    """Return whether a name suits ids or classes, though "cell number" may be a count too."""
    parts = words(name)
    if not parts or parts[0] in ("n", "num", "number", "count", "total", "mean"):
        return False
    if len(parts) > 1 and parts[-1] in _NUMBERINGS:
        return parts[-2] in _THINGS | _CLASSES
    alone = len(parts) == 1 and parts[0] in _THINGS and not re.search(r"\d", name)
    return alone or parts[-1] in _CLASSES or parts in (["y", "true"], ["y", "pred"])


def names_rows(name: str) -> bool:
    """Return whether a cell, on its own, is the name of a column that tells the rows apart."""
    plain = re.fullmatch(r"[^\W\d]+([ .][^\W\d]+)?", name) is not None
    known = is_index(name) or may_be_label(name.removesuffix("s")) or may_be_label(name)
    return plain and (known or is_axis(name) or name.casefold() in ("t", "x"))


def is_coordinate(name: str) -> bool:
    """Return whether a name is that of a coordinate, such as x or latitude."""
    return _COORDINATE.fullmatch(name) is not None


def is_generic(name: str) -> bool:
    """Return whether a name, such as u, PC1 or none at all, says nothing of what is measured."""
    return is_coordinate(name) or _GENERIC.fullmatch(name) is not None


def axis_role(name: str, kind: str, attributes: Mapping[str, Any]) -> Any:
    """Return the role of an axis, by its name, the kind of its NumPy type and its CF attributes."""
    names = {name.casefold(), str(attributes.get("standard_name"))}
    compass = re.fullmatch(r"degrees?_?(east|E|north|N)", str(attributes.get("units")))
    unit = compass[1] if compass else ""
    last = set(words(re.sub(r"[(\[].*", "", name))[-1:]) - {"long"}  # as in "decimalLatitude"
    if (names | last) & _LONGITUDES or unit in ("east", "E"):
        return "longitude"
    if (names | last) & _LATITUDES or unit in ("north", "N"):
        return "latitude"
    if kind in ("M", "m") or str(attributes.get("axis")) == "T" or any(map(is_time, names)):
        return "time"
    return "channel" if names & _CHANNELS else "space"


def is_place(name: str, attributes: Mapping[str, Any]) -> bool:
    """Return whether a variable says where cells lie, as "clon", "latCell" and "node_x" do."""
    parts, role = set(words(name)), axis_role(name, "", attributes)
    is_placed = any(re.fullmatch(r"x|y|(east|north)ing|[cev]?(lon|lat)", part) for part in parts)
    return is_placed or role in ("longitude", "latitude")


def unit_in(name: str) -> str:
    """Return the unit at the end of a column's name, as in "level (cm)", or nothing."""
    found = re.fullmatch(r".*\S\s*[(\[]([^()\[\]]+)[)\]]", name)
    return found[1] if found and _UNIT.fullmatch(found[1]) else ""


def runs_across(name: str) -> bool:
    """Return whether an axis is drawn from left to right by custom, as longitude is."""
    return name.casefold() in ("x", "easting")
