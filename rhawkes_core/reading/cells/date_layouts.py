"""Where the year, month, day and clock stand in one spelling of a date.

A cell's shape is its lower-case text with every digit turned into 9. A million dates have only a
few shapes, so each shape is studied once and its digits are then gathered for all cells at once.
"""

import re
import unicodedata
from dataclasses import dataclass, field

Span = tuple[int, int]

# English, German, French, Spanish, Italian, Portuguese and Dutch, without accents.
MONTH_NAMES = (
    "january januar janner janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
MONTHS = {
    name[:length]: number
    for number, names in enumerate(MONTH_NAMES, start=1)
    for name in names.split()
    for length in (3, 4, None)
    if name[:length] != "jui"
}
FILLER = re.compile(
    r"(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?"
    r"|t|at|of|st|nd|rd|th|de|um|uhr|às?|om|alle|[年月日]"
)
# The usual meanings. Other abbreviations are looked up in the time zone database.
ZONE_HOURS = {
    **{"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7},
    **{"wet": 0, "west": 1, "bst": 1, "cet": 1, "cest": 2, "mez": 1, "mesz": 2, "eet": 2},
    **{"eest": 3, "jst": 9, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13},
}
_OTHER_ZONES = (
    "utc gmt acst acdt awst ast adt akst akdt hst hdt nst ndt msk msd ist idt kst hkt pkt sast "
    "wat cat eat wib wita wit sgt brt brst"
)
ZONE_WORDS = (*ZONE_HOURS, *_OTHER_ZONES.split())
ZONE_REGIONS = "africa|america|antarctica|asia|atlantic|australia|europe|indian|pacific|us|etc"
_ZONE = (
    rf"(?P<zone>(?:{ZONE_REGIONS})/[a-z_/-]+|z\b|(?:{'|'.join(ZONE_WORDS)})\b"
    r"|(?!sat|oct|okt|out|set|sept|mrt|aout)[a-z]{2,4}t\b)?"
    r"\s*(?:(?P<sign>[-+−])(?P<zone_hour>99?)(?::?(?P<zone_minute>99))?(?!9)"
    r"(?: [a-z]{2,4}[ct]$|\[[a-z_/-]+\])?)?(?:\s*\([a-z ]+\))?"
)
_AFTER_CLOCK = rf"\s*(?:(?P<half>[ap])(?:\.\s?)?m\b\.?)?\s*(?:uhr)?{_ZONE}"
ZONE_AFTER_YEAR = re.compile(rf"(?<= 9999) {_ZONE}$")
_FRACTION = r"(?:(?:[.,]|:(?=999(?!9)))(?P<fraction>9+))?"
CLOCKS = [
    re.compile(pattern + _AFTER_CLOCK)
    for pattern in (
        r"^(?P<minute>9{1,3}):(?P<second>99)[.,](?P<fraction>9+)$",
        rf"(?<!9)(?P<hour>9{{1,3}})[:h](?P<minute>99?)(?::(?P<second>99?){_FRACTION})?(?!9)",
        rf"(?<=9{{8}})[t_ -]?(?P<hour>99)(?P<minute>99)(?:(?P<second>99){_FRACTION})?(?!9)",
        rf"(?<=.{{5}}9[t_ ])(?P<hour>99?)[.-](?P<minute>99)(?:[.-](?P<second>99){_FRACTION})?",
        r"(?<=9[t ])(?P<hour>99?)(?=\s*[ap]m|z?$)(?<=.{10})",
    )
]
NUMERIC_DATE = re.compile(r"9+([-/_]|\. ?)9+(?:\1)9+\.?|9999[-/]99?|99?/9999|9{8}|9+年 ?9+月 ?9+日")
_NINES = str.maketrans("012345678", "9" * 9)


@dataclass
class DateLayout:
    """`spans` locates each field. "first", "middle" and "last" are date fields of unknown order."""

    spans: dict[str, Span] = field(default_factory=dict)
    month: int = 0
    half: str = ""
    zone: str = ""
    sign: str = ""

    @property
    def dated(self) -> bool:
        return not {"year", "day", "first"}.isdisjoint(self.spans)

    @property
    def timed(self) -> bool:
        return "hour" in self.spans or "minute" in self.spans


def shape_of(cell: str) -> str:
    return cell.lower().translate(_NINES)


def layout_of(shape: str) -> DateLayout | None:
    """None if the shape is neither a date nor a clock time."""
    if len(shape) > 80 or "9" not in shape:
        return None
    for clock in CLOCKS:
        if found := clock.search(shape):
            layout = DateLayout(half=found["half"] or "")
            rest = _take(found, shape, layout)
            # Git writes the year between the clock and the zone.
            if not (layout.zone or layout.sign) and (late := ZONE_AFTER_YEAR.search(rest)):
                rest = _take(late, rest, layout)
            if not rest.strip() or _place_date(rest, layout):
                return layout
    layout = DateLayout()
    return layout if _place_date(shape, layout) else None


def _take(found: re.Match[str], shape: str, layout: DateLayout) -> str:
    """Puts the fields of a match into the layout, and returns the shape with blanks for them."""
    fields = found.groupdict("")
    layout.spans |= {name: found.span(name) for name in fields if "9" in fields[name]}
    layout.zone, layout.sign = fields["zone"], fields["sign"]
    return shape[: found.start()] + " " * len(found[0]) + shape[found.end() :]


def _place_date(shape: str, layout: DateLayout) -> bool:
    for word in re.findall(r"[^\W\d_]+", shape):
        bare = unicodedata.normalize("NFKD", word).encode("ascii", "ignore").decode()
        if bare in MONTHS and not layout.month:
            layout.month = MONTHS[bare]
        elif not FILLER.fullmatch(word):
            return False
    runs = [run.span() for run in re.finditer("9+", shape)]
    if not runs or re.search(r"[;|\t]", shape):
        return False
    if not layout.month:
        numeric = NUMERIC_DATE.match(shape, runs[0][0])
        if not numeric or numeric.end() < runs[-1][1]:
            return False
    # "y" stands for a run of four digits and "n" for one of one or two.
    widths = "".join({1: "n", 2: "n", 4: "y", 8: "c"}.get(end - at, "?") for at, end in runs)
    if widths == "c" and not layout.month:
        at = runs[0][0]
        runs, widths = [(at, at + 4), (at + 4, at + 6), (at + 6, at + 8)], "ynn"
    if layout.month:
        roles = {"ny": "day year", "yn": "year day", "nn": "day year", "y": "year"}
        if re.search(r"9[-/. ]?[^\W\d]{3,}\.?[-/. ]?9", shape):
            roles["nn"] = "first last"
        if layout.timed:
            roles["n"] = "day"  # System logs leave the year out.
    else:
        roles = {"ynn": "year month day", "yn": "year month", "ny": "month year"}
        roles |= dict.fromkeys(("nny", "nnn"), "first middle last")
    if widths not in roles:
        return False
    layout.spans.update(zip(roles[widths].split(), runs, strict=True))
    return True
