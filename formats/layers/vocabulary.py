"""What the words in a status or a type field stand for.

The lists are model-written, in English, Spanish, French, German, Italian and Portuguese. They are matched with a cell's
words in lower case, without accents. A space in a list may be missing in the cell.
"""

from __future__ import annotations

import re
from functools import lru_cache

from .materials import plain_letters

# The first that is found in a cell counts. "" stands for words that turn a known one into something else.
_WORDS = (
    ("", r"(anti|counter)?clockwise|left|right|part(ly|ial|ially)?|half|to be|pending|for removal|not abandoned"),
    (
        "abandoned",
        r"abandon\w*|abbandonat[oa]|aband?|removed|retired|proposed|planned|decommissioned|disused|destroyed|demolished"
        r"|shut down|anulad[oa]|de baja|^baja$|proyectad[oa]|retirad[oa]|desaffectee?|deposee?|detruite?|projetee?"
        r"|stillgelegt|geplant|zuruckgebaut|dismess[oa]|desativad[oa]|projetad[oa]",
    ),
    (
        "unused",
        r"out of (service|use)|not in (service|use)|inactiv[eoa]|inactif|fuera de (servicio|uso)|hors service"
        r"|au(ss)?er betrieb|inaktiv|fuori (servizio|esercizio)|inattiv[oa]|fora de servico|inativ[oa]",
    ),
    (
        "check valve",
        r"cv|check( valve)?|nrv|non return( valve)?|reflux|(valvula de )?retenc(ion|ao)|clapet( anti retour)?"
        r"|ruckschlag\w*|(valvola di )?(ritegno|non ritorno)",
    ),
    ("", r"not|non|nicht"),
    ("main", r"by pass|pump(ed|ing)? (main|line)|rising main|service main"),
    (
        "prv",
        r"prv|vrp|pressure (reduc|regulat)\w*|reducing|reductora?( de presion)?|reducteur( de pression)?"
        r"|stabilisateur aval|druckminder\w*|druckreduz\w*|riduttore di pressione|redutora( de pressao)?",
    ),
    ("psv", r"psv|(pressure )?sustaining|sostenedora|stabilisateur amont|druckhalte\w*"),
    ("fcv", r"fcv|flow control|limitadora de caudal|limiteur de debit"),
    ("tcv", r"tcv|throttle control"),
    (
        "air",
        r"air( (release|relief|vacuum))?|arv|av|dav|sav|vacuum( release)?|vent|ventos[ae]|ventouse|sfiato|\w*luft\w*"
        r"|(pressure )?relief",
    ),
    (
        "stub",
        r"(fire )?hydrants?( (lead|lateral|branch))?|hyd|fh|hidrante|idrante|\w*hydrant\w*|poteau incendie|wash out|wo"
        r"|wov|blow off|bov|bo|scour|drain\w*|flush\w*|overflow|desague|purg[ae]|vidange|trop plein|entleerung\w*"
        r"|scarico|descarga",
    ),
    ("control valve", r"pbv|gpv|control valve|altitude valve|float valve|regulation|regulador\w*|regelventil"),
    ("pump", r"pumps?|pump(ing)? station|booster|bomba|bombeo|pompe|pompage|surpresseur|pumpe|pumpwerk|pompa"),
    (
        "tank",
        r"tanks?|(service|storage) reservoir|water tower|deposito|tanque|chateau d eau|\w*behalter|serbatoio"
        r"|reservatorio",
    ),
    ("source", r"reservoirs?|sources?|fixed head|embalse|fuente|captacion|captage|quelle|sorgente"),
    ("closed", r"closed?|shut|cerrad[oa]|fermee?|geschlossen|chius[oa]|fechad[oa]|dicht"),
    ("open", r"open(ed)?|abiert[oa]|ouverte?|offen|geoffnet|apert[oa]|abert[oa]"),
    (
        "in use",
        r"activ[eoa]|live|existing|operational|in (service|use)|en (servicio|service|uso)|operativ[oa]|actif|in betrieb"
        r"|aktiv|in (esercizio|servizio)|attiv[oa]|em (servico|operacao)|ativ[oa]|existente",
    ),
    (
        "service",
        r"services?( (connection|lateral))?|lateral|curb( stop)?|stop (tap|cock)|comm(unication|s)? pipe"
        r"|connecting pipe|house connection|acometida|branchement|\w*anschluss\w*|allacci\w*|ramal",
    ),
    (
        "valve",
        r"valves?|gate|sluice|butterfly|ball|isolat\w*|boundary|thv|wv|gv|sv|bv|bfv|valvula|compuerta|mariposa|vanne"
        r"|\w*schieber|saracinesca|valvola",
    ),
    (
        "main",
        r"mains?|pipes?|distribution|transmission|trunk|transport|meter|junctions?|node|distribucion|transporte|tuberia"
        r"|conduite|\w*leitung|condotta|distribuzione|adutora|rede",
    ),
)
_PATTERNS = [(sense, re.compile(rf"\b(?:{words.replace(' ', ' ?')})\b")) for sense, words in _WORDS]
_FILLER = re.compile(r"\b(wn|water|valves?|pipes?|line|mains?|normally|fully|valvula|vanne|conduite|de|d|la|di)\b|\s")
# Too short to mean anything outside a status field.
_CODES = {
    **dict.fromkeys(("c", "cl", "nc", "off", "zu"), "closed"),
    **dict.fromkeys(("o", "op", "on", "auf"), "open"),
    "abn": "abandoned",
}
YES = {"1", "-1", "y", "yes", "true", "t", "si", "ja", "oui", "sim"}
NO = {"0", "n", "no", "false", "f", "nein", "non", "nao"}
# A field of yes and no answers its name: what the name holds, and the sense of yes and of no.
_QUESTIONS = (
    (r"clock|turn|dir|left|right|date", "", ""),
    (r"closed|shut$|cerrad|fermee?$|geschlossen|chius|fechad", "closed", "open"),
    (r"open(ed)?$|abiert|ouvert|offen$|apert|abert", "open", "closed"),
    (r"abandon|disused|retired|removed|inactiv|stillgelegt", "abandoned", "in use"),
    (r"activ[eoa](flag)?$|actif$|aktiv$|inservice$|inuse$|functional$|^enabled$", "in use", "unused"),
    (r"^checkvalve?$|^cv$", "check valve", "main"),
    (r"^(is)?prv$", "prv", "main"),
)


@lru_cache(maxsize=4096)
def sense_of(cell: str) -> tuple[str, bool]:
    """What a cell says, or ""; and whether it says nothing else, as "PRV" does and "Pump Lane" does not."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain_letters(cell.replace("’", " ")))
    words = " ".join(re.findall(r"[a-z0-9]+", spaced.lower()))
    for sense, pattern in _PATTERNS:
        if pattern.search(words):
            return sense, not _FILLER.sub("", pattern.sub("", words))
    return "", False


def sense_of_code(cell: str) -> str:
    return _CODES.get(re.sub(r"[./ ]", "", cell.lower()), "")


def answers(name: str) -> tuple[str, str]:
    """The senses of yes and of no in a field of this bare name; "" if it asks nothing that we know."""
    return next(((yes, no) for words, yes, no in _QUESTIONS if re.search(words, name)), ("", ""))
