"""Words of other languages that meter portals use, as the Spanish or English words that the vocabulary knows."""

import re

_KNOWN_AS = {
    "consumo": "verbrauch verbruik forbruk forbrug forbrukning kulutus consommation zuzycie spotreba consumi",
    "importada": "offtake afname bezug netzbezug levering soutirage soutiree prelevata prelievo pobor pobrana odber"
    " inkop purchased bought comprada",
    "exportada": "injection injectie injectee injecao einspeisung teruglevering teruggeleverd returned feedin immessa"
    " immissione oddanie oddana dodavka innmating vertida vertido devuelta retornada sold vendida",
    "generacion": "production produccion producao produzione produktion produksjon productie opwek erzeugung tuotanto"
    " produced producida solar pv fotovoltaica autoconsumo autocons",
    "energia": "energie energi",
    "activa": "ativa attiva czynna wirkenergie",
    "reactiva": "reativa reattiva bierna blindenergie",
    "valor": "valeur wert waarde valore wartosc verdi quantity cantidad volume maara mængde menge registado",
    "unidad": "unite einheit eenheid enhet enhed maleenhed unidade unita yksikko yksikkotyyppi jednostka",
    "calidad": "kvalitet qualite qualitat kwaliteit laatu qualita qualidade validatiestatus",
    "estimado": "geschat geschatzt estime estimee estimert stimato arvioitu ersatzwert szacowany",
    "real": "uitgelezen gemeten gevalideerd gemessen mesure mesuree malt misurato reale",
    "fecha": "datum giorno horodate horodatage zeitstempel paivamaara",
    "time": "zeit uhrzeit tijd tijdstip heure ora tid tidspunkt godzina",
    "start": "von van fra debut inizio beginn alkuaika",
    "end": "bis tot til until fim ende loppuaika",
    "potencia": "puissance leistung vermogen potenza",
    "acumulada": "zahlerstand meterstand",
    "costo": "importe coste kosten cout custo kostnad costs",
    "gas": "gaz therm therms ccf hcf water gallons",
}
_TRANSLATED = {word: known for known, words in _KNOWN_AS.items() for word in words.split()}
# In a title these are as likely to be a part of a name: Solar del Norte, Van der Berg.
_LABELS_ONLY = {"generacion", "start", "end", "gas", "costo", "valor", "real"}
_IN_PROSE = {word: known for word, known in _TRANSLATED.items() if known not in _LABELS_ONLY}


def translated(text: str, prose: bool) -> str:
    """`text` is in lower case, with no accents."""
    words = _IN_PROSE if prose else _TRANSLATED
    return re.sub(r"[^\W\d_]+", lambda word: words.get(word[0], word[0]), text)
