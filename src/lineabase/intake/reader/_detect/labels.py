"""What a piece of text says about a table's numbers.

One vocabulary, vocabulary.toml, serves every place where a file can say it: a cell, a label, a title, and the name of a
sheet, file or folder. Titles and names are `prose`, where "export" or "fin" usually means something else.
"""

import re
import tomllib
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from importlib.resources import files
from typing import Literal

VOCABULARY = tomllib.loads(files(__package__).joinpath("vocabulary.toml").read_text(encoding="utf-8"))

Facet = Literal[
    "unit",
    "channel",
    "direction",
    "meter",
    "quality",
    "values",
    "zone",
    "edge",
    "order",
    "multiplier",
    "frontier",
    "quantity",
]


@dataclass(frozen=True)
class Said:
    facets: Mapping[Facet, frozenset[str]] = field(default_factory=dict)
    # The words that are left without units, zones and linking words; and those of them that mean nothing here.
    words: tuple[str, ...] = ()
    unknown: tuple[str, ...] = ()

    def all(self, facet: Facet) -> frozenset[str]:
        return self.facets.get(facet, frozenset())

    def one(self, facet: Facet) -> str | None:
        """A text that names both of two things, such as "activa y reactiva", says neither."""
        return next(iter(found)) if len(found := self.all(facet)) == 1 else None

    @property
    def is_plain(self) -> bool:
        """It says something, and holds nothing else."""
        return bool(self.facets) and not self.unknown


def by_word(groups: Mapping[str, str]) -> dict[str, str]:
    """Turns one of the vocabulary's tables round: from each word to the key that lists it."""
    return {word: key for key, words in groups.items() for word in words.split()}


def _meanings_in(table: str) -> dict[str, tuple[Facet, str]]:
    facets = VOCABULARY[table].items()
    return {word: (facet, value) for facet, values in facets for word, value in by_word(values).items()}


def words_in(group: str) -> frozenset[str]:
    return frozenset(VOCABULARY["words"][group].split())


_ANYWHERE, _DIRECTIONS = _meanings_in("anywhere"), _meanings_in("beside_energy")
_IN_LABELS = _DIRECTIONS | _meanings_in("in_labels")
ENERGY_WORDS = words_in("energy")
VALUE_WORDS = ENERGY_WORDS | words_in("value")
_NEUTRAL = VALUE_WORDS | words_in("neutral")
_LINKING, _NEGATIONS, _DATA_WORDS = words_in("linking"), words_in("negation"), words_in("data")
_TRANSLATED = by_word(VOCABULARY["translations"])
# In a title these are as likely to be a part of a name: Solar del Norte, Van der Berg.
_LABELS_ONLY = {"generacion", "start", "end", "gas", "costo", "valor", "real"}
_TRANSLATED_IN_PROSE = {word: known for word, known in _TRANSLATED.items() if known not in _LABELS_ONLY}
# These say that energy came from the grid. "Consumption" may include what the site generates for itself.
_FROM_THE_GRID = {"importada", "grid", "red", "delivered", "del"}
_FROM_THE_GRID |= {word for word, (_, direction) in _DIRECTIONS.items() if direction == "import"}
# A tariff band or a phase: one of several parts of a total.
_BAND = re.compile(
    r"(?i)(?<![^\W_])(?:(?:(?:super|on|off|mid)[- _]?)+peak|shoulder|(?:fuera de |fora de )?(?:punta|ponta)|llano"
    r"|(?:super)?valle|vazio|cheias?|fuera de pico|diurn[oa]|nocturn[oa]|heures (?:pleines|creuses)|h[pc]|[hn]t"
    r"|(?:low|high|normal) (?:tariff|rate)|mains[ _][abc]|intermedi[oa]|resto|ea[hf]p|hfp"
    r"|controlled ?load|general ?usage|t\d"
    r"|(?:tari[fe]+a?|rate|band|banda|franja|fascia|strefa|fase|phase)[ _]?(?:\d|[abcrst]))(?![^\W_])"
)
# These are bands only beside a word for energy.
_WEAK_BAND = re.compile(
    r"(?i)(?<![^\W_])(?:day|night|d[ií]a|noche|dag|nacht|peak|pico|[pl]\d)(?![^\W_])|\([abc]\)|(?<=\d\.8\.)[1-9]\b"
)

_PREFIX = {"": "", "k": "k", "kilo": "k", "m": "M", "mega": "M", "g": "G", "giga": "G"}
_PRICE = re.compile(r"(?:(usd|us\$|dolares|eur)|\$|\bcop|\bpesos) *(?:/|por|per)? *([kmg])wh\b")
_NOT_ACTIVE = re.compile(r"\b[km]?var? ?h[a-z]{0,3}\b|\b[km]va?r\b|\b[km]va\b|\bfactor (de )?potencia|\bpower factor")
_UNIT = re.compile(
    r"\b(?:([kmg]?)w[-.·]?(h)(d|r)?|([kmg])w|(kilo|mega|giga|)(?:vatio|watt)s?(?:[- ]?(hora|hour)s?)?)\b"
    r"|^w$|[(\[]w[)\]]"
)
# Other ways to write what the vocabulary knows. `kW/h` is a common mistake for kWh, and `kWh/h` is power.
_RESPELLINGS = tuple(
    (re.compile(written), known)
    for written, known in (
        (r"\b([kmg])[ .-](wh|w|varh?)\b", r"\1\2"),
        (r"\b(kilo|mega|giga)[ -](?=vatio|watt)", r"\1"),
        (r"\b([kmg])wh ?/ ?h\b", r"\1w"),
        (r"\b([kmg]?)w(?: ?/ ?h| h(?!\W*\d)|hr?s)\b", r"\1wh"),
        (r"((?:\b(?:potencia|power)\b.*|\b(?:en|in|unidad|unidades|units?):?) )w$", r"\1(w)"),
        (r"\b(energia|energy)(?=(?:re)?activ|export|import)", r"\1 "),
        # The grid's side settles what "delivered" and "received" leave open.
        (r"\b(?:(?:entregad|vertid)[oa]s? a la red|(?:delivered|sent|fed) (?:in)?to (?:the )?grid)\b", "exportada"),
        (r"\b(?:(?:recibid|tomad)[oa]s? de la red|(?:received|drawn) from (?:the )?grid)\b", "importada"),
        (
            r"\b(?:(?:exported|exportada|export|exportado) )?(?:to (?:the )?grid|a (?:la )?red)\b|\bfeed[- ]in\b",
            "exportada",
        ),
        (r"\b(?:(?:imported|importada|import|consumo) )(?:from (?:the )?grid|(?:de|desde) (?:la )?red)\b", "importada"),
        (r"\bfrom (?:the )?grid\b|\bgrid (?:import|importada|consumption|usage)\b|\bconsumo red\b", "importada"),
        (r"\bgrid (?:export|exportada)\b|\bsurplus ?generation\b", "exportada"),
        (r"\blinea (?:de )?base(?: de consumo)?\b", "lbc"),
        (r"\bback[- ]up\b|\b(?:check|secondary|redundant) meter\b", "backup"),
        (r"\b(?:medidor|contador)(?: de)? (?:chequeo|secundario|suplente|reserva|testigo|redundante|resp)\b", "backup"),
        (r"\b(?:hora|tiempo) universal(?: coordinad[oa])?|\buniversal time|\(z\)", " utc "),
        (r"\b(utc|gmt) offset[ :=]*(?=[-+]\d)", r"\1"),
        (r"\b10 ?\^ ?3\b|(?<=wh) ?/ ?1\.?000\b", " x1000 "),
    )
)
# "500 kW" and "peak (kW): 120" are quantities, and no statements about the table; "2026 kWh" is not one.
_AMOUNT, _OF = r"(?!(?:19|20)\d\d\b)\d[\d.,]*", r"([kmg]?wh|[kmg]wp?|[kmg]va?r?h?)"
_QUANTITY = re.compile(rf"(?i)(?<![^\W_])(?<![.,:/^-]){_AMOUNT} ?{_OF}\b|\b{_OF}[)\]]?[ :=]+{_AMOUNT}$")
_ZONE = re.compile(r"\b(?:utc|gmt|zulu)\b(?: ?([-+]) ?(\d\d?)(?::?([0-5]\d))?)?")
_NAMED_ZONES = {
    r"\bcot\b|\bamerica/bogota\b|\bhora (?:de )?(?:colombia|colombiana|bogota)\b": "-05:00",
    r"\b(?:cet|cest)\b": "Europe/Madrid",
    r"\b(?:pst|pdt)\b": "America/Los_Angeles",
    r"\bedt\b": "America/New_York",
}
_ZONE_TOLD = re.compile(r"\b(?:zona horaria|huso(?: horario)?|time ?zone)\b[ :=]+(\S.*)")
_REGION = re.compile(r"\b(?:America|Europe|Asia|US|Etc)/[A-Z][\w+-]+")
# "Printed on 2026-07-17 10:00 UTC" gives the zone of that time alone, and "from 00:00 UTC" that of the table.
_ZONE_OF_A_TIME = re.compile(r"(?:\d:\d\d|\dt \d{4,6}) *(?:[ap]\.? ?m\.? *)?\(?(?:utc|gmt|[a-z]{2}t\b)")
_RANGE_WORDS = re.compile(r"\b(?:desde|hasta|entre|periodo|between|period|(?<!pulled )(?<!exported )from)\b")
# A greeting, a company's trade, the facts of a site, and the making of the file.
_OTHER_SENSES = (
    r"\bestimad[oa]s? (?:client|usuari|senor)|\breactivos\b|\b[km]va\b|\bfactor (?:de )?potencia|\bpower factor"
    r"|\b(?:informacion|data|tabla|hoja|consulta|matriz|fecha|hora)(?: de)? exporta\w+"
    r"|\bperiodo? (?:end|fin|start|begin|ini)\w*"
)
_SPAN = r"(?:hora|hour|intervalo|interval|periodo|period)"
_PHRASES: tuple[tuple[Facet, str, re.Pattern[str]], ...] = (
    ("edge", "end", re.compile(rf"\b{_SPAN}[- ](?:end|fin)|\b(?:fin|final|end) (?:del?|of) (?:la )?{_SPAN}")),
    ("edge", "start", re.compile(rf"\b{_SPAN}[- ](?:start|begin|ini)|\b(?:inicio|start) (?:del?|of) (?:la )?{_SPAN}")),
    ("order", "month_first", re.compile(r"\bmm?[-/.]dd?[-/.](?:yy|aa)+\b")),
    ("order", "day_first", re.compile(r"\bdd?[-/.]mm?[-/.](?:yy|aa)+\b")),
)  # fmt: skip
_MULTIPLIER = re.compile(
    r"\b(?:multiplica\w+|multiplier|multiply by|multiplo|constante?|kte|rtc|[cp]t ratio|relacion de transformacion"
    r"|factor(?: de (?:medida|escala|facturacion|conversion)| interno)?|valores x|values x)"
    r"(?: por| del? medid\w+)?[ :=;,x]*(\d+(?:[.,]\d+)?)|(?:\bx|\u00d7) ?(10+)\b|\b(?:miles de|thousands of)\b"
)
_FRONTIER = re.compile(
    r"(?i)(?<![a-z])(frt\d{3,})|\b(?:frontera(?: comercial)?|frontier(?:[ _]id)?|c[oó]digo sic) *[:=] *([\w-]*\d[\w-]*)"
    r"|^(?:frontera|frontier|c[oó]digo sic) +([a-z]+-?\d+|\d{5,})\b"
)
# IEC 62056's codes for active energy in and out; 3 to 10 are reactive and apparent.
_OBIS = re.compile(r"(?:\b1-\d:)?(?<![\d.])([1-9]|10)\.(8|9|29)\.0\b")
_SIGNED = re.compile(r"(?<![a-z])(?:([apqr])([-+])|([-+])([apqr]))(?![a-z\d])")
_BETWEEN_WORDS = re.compile(
    r"(?<=[a-z]{2})(?=[A-Z][a-z]{2}|UTC|GMT)|(?<=[a-z]{3})(?=[kKMG]W)|(?<=[a-z]{3})(?<![kmg])(?=Wh)|(?<=[A-Za-z])(?=\d)"
)


def plain(text: str) -> str:
    """Lower case with no accents, and with the words of `EnergiaActiva_kWh01` apart."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    apart = re.sub("[\u2010-\u2014\u2212]", "-", _BETWEEN_WORDS.sub(" ", letters))
    return apart.casefold().replace("_", " ").strip()


def _translated(text: str, prose: bool) -> str:
    words = _TRANSLATED_IN_PROSE if prose else _TRANSLATED
    return re.sub(r"[^\W\d_]+", lambda word: words.get(word[0], word[0]), text)


class _Found(dict[Facet, set[str]]):
    def note(self, facet: Facet, value: str) -> str:
        """Returns a space, to stand where the words were."""
        self.setdefault(facet, set()).add(value)
        return " "


def _without_phrases(text: str, prose: bool, found: _Found) -> str:
    """Notes the frontiers, quantities, multipliers and phrases, and returns the rest in the vocabulary's spelling."""
    note = found.note
    for frontier in _FRONTIER.finditer(text):
        note("frontier", frontier[1] or frontier[2] or frontier[3])
    if prose:
        text = _QUANTITY.sub(lambda amount: note("quantity", said(amount[1] or amount[2]).one("unit") or "kW"), text)
    rest = _translated(plain(_REGION.sub(lambda zone: note("zone", zone[0]), text)), prose)
    for written, known in _RESPELLINGS:
        rest = written.sub(known, rest)
    if prose:
        rest = _MULTIPLIER.sub(lambda by: note("multiplier", by[1] or by[2] or "1000"), rest)
        rest = re.sub(_OTHER_SENSES, " ", rest)
        rest = re.sub(r"\bexportacion(?:es)?(?=[\W\d]*(?:\.\w+)*$)", "exportada", rest)
    else:
        rest = re.sub(r"(?:\bx|\u00d7|\*) ?(10+)\b|\bmiles\b", lambda by: note("multiplier", by[1] or "1000"), rest)
        rest = _SIGNED.sub(lambda sign: _signed(sign[1] or sign[4], sign[2] or sign[3]), _OBIS.sub(_obis, rest))
    for facet, value, phrase in _PHRASES:
        if phrase.search(rest):
            note(facet, value)
    return rest


def _without_zones(rest: str, prose: bool, found: _Found) -> str:
    if prose and _ZONE_OF_A_TIME.search(rest) and not _RANGE_WORDS.search(rest):
        return rest
    note = found.note
    rest = _ZONE.sub(lambda z: note("zone", f"{z[1] or '+'}{int(z[2] or 0):02}:{z[3] or '00'}"), rest)
    for pattern, zone in _NAMED_ZONES.items():
        if re.search(pattern, rest):
            rest = re.sub(pattern, note("zone", zone), rest)
    if prose and "zone" not in found and (told := _ZONE_TOLD.search(rest)):
        # One that is not known stays as it is written, and becomes a question.
        note("zone", "-05:00" if re.search(r"local|colombia|bogota|^-0?5(:?00)?$|^est$", told[1]) else told[1])
    return rest


def _without_units(rest: str, found: _Found) -> str:
    note = found.note
    rest = _PRICE.sub(lambda price: note("unit", f"{'USD' if price[1] else 'COP'}/{_PREFIX[price[2]]}Wh"), rest)
    rest = _NOT_ACTIVE.sub(lambda _: note("channel", "other"), rest)

    def unit(match: re.Match[str]) -> str:
        note("unit", f"{_PREFIX[match[1] or match[4] or match[5] or '']}W{'h' if match[2] or match[6] else ''}")
        # The mark keeps the unit's place, as a word for energy.
        return f" \0 {({'d': 'importada', 'r': 'exportada'}).get(match[3], '')} "

    return _UNIT.sub(unit, rest)


@lru_cache(maxsize=16_384)
def said(text: str, prose: bool = False) -> Said:
    found = _Found()
    rest = _without_units(_without_zones(_without_phrases(text, prose, found), prose, found), found)
    words = [word for word in re.findall(r"[^\W_]+|\0", rest) if word not in _LINKING]
    # "del" is the Spanish article, except in "kWh del".
    words = [word for at, word in enumerate(words) if word != "del" or words[at - 1 :] == ["\0", "del"]]
    unknown = []
    for word, meaning in _meanings(words, prose):
        if meaning:
            found.note(*meaning)
        elif word not in _NEUTRAL:
            unknown.append(word)
    facets = {facet: frozenset(values) for facet, values in found.items()}
    # "Consumo exportado" is export, and "estimated actual" is estimated.
    if "export" in facets.get("direction", ()) and not {"importada", "import", "importacion"} & set(words):
        facets["direction"] = frozenset({"export"})
    if not prose and "estimated" in facets.get("quality", ()):
        facets["quality"] = frozenset({"estimated"})
    return Said(facets, tuple(word for word in words if word != "\0"), tuple(unknown))


@lru_cache(maxsize=16_384)
def without_band(text: str) -> tuple[str, str]:
    """`Import T1 kWh` is of the band `T1`, and the rest is `Import kWh`. The band is empty where it has none."""
    for pattern in (_BAND, _WEAK_BAND):
        if found := pattern.search(text):
            is_code = text[: found.start()].endswith(".8.")
            rest = said(left := f"{text[: found.start()]}{'0' if is_code else ' '}{text[found.end() :]}".strip())
            is_power = (
                rest.all("values") == {"power"} or (rest.one("unit") or "").endswith("W") or "demand" in left.lower()
            )
            is_energy = rest.all("unit") or rest.all("direction") or ENERGY_WORDS & set(rest.words)
            # Peak power is a maximum, and no band.
            if pattern is _BAND or (is_energy and not (is_power and found[0].lower() in ("peak", "pico"))):
                return found[0], left
    return "", text


def is_from_the_grid(text: str) -> bool:
    spoken = said(text)
    return bool(_FROM_THE_GRID & set(spoken.words)) and spoken.one("direction") != "export"


def is_unlikely(text: str) -> bool:
    """Of several series that could be the energy to settle, whether this one is better offered last."""
    spoken = said(text)
    is_outgoing = spoken.one("direction") in ("export", "generation") or "recibida" in spoken.words
    return is_outgoing or spoken.one("edge") == "start" or (spoken.one("unit") or "").endswith("W")


def _meanings(words: list[str], prose: bool) -> Iterable[tuple[str, tuple[Facet, str] | None]]:
    for at, word in enumerate(words):
        before, after = words[at - 1] if at else "", words[at + 1] if at + 1 < len(words) else ""
        beside_energy = {before, after} & {"\0", "activa", "active", "energia", "energy"}
        meaning = _ANYWHERE.get(word) or (_IN_LABELS if not prose else _DIRECTIONS if beside_energy else {}).get(word)
        if word == "\0" or (word in _NEGATIONS and after):
            continue
        if before not in _NEGATIONS:
            yield word, meaning
        elif prose:
            yield word, None
        elif meaning == ("quality", "estimated"):
            yield word, ("quality", "measured")
        else:
            yield word, ("quality", "estimated") if meaning == ("quality", "measured") or word in _DATA_WORDS else None


def _signed(letter: str, sign: str) -> str:
    return " reactiva " if letter in "qr" else " activa importada " if sign == "+" else " activa exportada "


def _obis(code: re.Match[str]) -> str:
    channel = {"1": "activa importada", "2": "activa exportada"}.get(code[1], "reactiva")
    return f" {channel} {'acumulada' if code[2] == '8' else ''} "
