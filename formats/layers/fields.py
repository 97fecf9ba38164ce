"""Which field of a layer holds what, and reading numbers out of fields."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...errors import InputError, Message, some_of
from ...estimator.model.network import Network
from ..ids import IdFinder, clean_id
from ..units import LENGTH_UNITS, unit_name
from .features import EMPTY, NO_LAYER, Layer, bare_name
from .id_field import id_field, ids_serve
from .materials import material_of


@dataclass(frozen=True)
class FieldMap:
    """Names of fields; "" where the layer has none. To match layers to an INP, the two IDs are enough."""

    junction_id: str = ""
    elevation: str = ""
    demand: str = ""
    junction_type: str = ""  # which of them are sources, tanks, pumps or PRVs

    pipe_id: str = ""
    diameter: str = ""
    roughness: str = ""
    material: str = ""  # gives the roughness of pipes that have none
    length: str = ""  # without it, the length of the line
    minor_loss: str = ""
    status: str = ""  # open, closed, abandoned or CV
    pipe_type: str = ""  # main, service line, pump, PRV and so on
    start_node: str = ""  # with end_node, these connect the pipes in place of snapping
    end_node: str = ""

    length_unit: str = "m"  # of elevations and lengths: "m" or "ft"
    diameter_unit: str = ""  # "mm", "cm", "m", "in" or "ft"; "": judged from the values
    pipe_length_unit: str = ""  # of the length field alone; "": as its name or the lines show, or else length_unit
    setting_unit: str = ""  # of PRVs' settings; "": as the field's name or the values show
    flow_unit: str = ""  # of demands, and of readings that name no unit; "": L/s, unless the values belie it
    head_loss_formula: str = ""  # "H-W", "D-W" (mm, or thousandths of a foot) or "C-M"; "": judged from the values


# The usual names of each field, best first, in lower case without accents or punctuation: those of EPANET's tools,
# QGISRed and Gusnet among them, and then Spanish, French, German, Italian and Portuguese ones.
_ANY_ID = "id dcid name facilityid assetid label code codigo codice identifiant nombre nom nome bezeichnung nummer"
JUNCTION_FIELDS = {
    "junction_id": f"nodeid junctionid idnodo idnudo idnoeud knotenid {_ANY_ID} node junction nodo nudo noeud knoten",
    "elevation": "elevation elev elevatio groundlevel z height altitude cota quota hoehe hohe elevacion altitud "
    "cotaterreno cote cotetn ztn altimetrie gelandehohe gelaendehoehe gok quotaterreno elevazione elevacao",
    "junction_type": "nodetype",
    "demand": "demand basedemand basedeman basedema basedem consumption demanda demandabase consumo demande "
    "demandedebase consommation bedarf verbrauch entnahme domanda domandabase richiesta consumobase",
}
PIPE_FIELDS = {
    "pipe_id": f"pipeid linkid arcid idtramo idtuberia idtroncon leitungid idtratta idtrecho {_ANY_ID} pipe link tramo "
    "tuberia troncon leitung tratta condotta trecho",
    "diameter": "diameter innerdiameter dint diamint diametrointerior diametrointerno diametreinterieur "
    "innendurchmesser diam dia dn size pipesize diametro diametre durchmesser nennweite d",
    "roughness": "roughness roughcoeff rough roughnes hwc chw cfactor hazenwilliams rugosidad rugosite scabrezza "
    "rauheit rauigkeit rauhigkeit rugosidade rugosita c k",
    "material": "material mat pipematerial materiale materiau materiaux matiere werkstoff",
    "length": "length len pipelength longitud longueur lunghezza laenge lange comprimento extensao",
    "minor_loss": "minorloss losscoeff mloss perdidasmenores coefperdidas pertesinguliere verlustbeiwert "
    "perditeconcentrate perdalocalizada",
    "status": "inistatus initialstatus initstatus initialst status estadoinicial etatinitial anfangsstatus "
    "statoiniziale state estado etat statut betriebsstatus betriebszustand zustand stato situacao lifecyclestatus",
    "pipe_type": "linktype",
    "start_node": "startnode node1 fromnode from start startid fromid usnodeid startnodename nodoinicial nudoinicial "
    "nodo1 nudo1 noeudamont noeud1 anfangsknoten vonknoten knoten1 nodoiniziale noinicial",
    "end_node": "endnode node2 tonode to end endid toid dsnodeid endnodename nodofinal nudofinal nodo2 nudo2 "
    "noeudaval noeud2 endknoten nachknoten knoten2 nodofinale nofinal",
}
ROUGHNESS_STEMS = re.compile(r"rough|rugos|scabr|rauh|rauig|hazen|^(coeff?|c)?hwc?(coeff?)?$|^k[sb]$|colebrook|manning")
# Failing a usual name, a field of numbers whose name holds these will do; the best first.
_STEMS = {
    "diameter": (
        r"(diam|durchm|bore).*in[tn]|(in[tn]|inside).*(dia|durchm|bore)",
        r"(diam|dia$|durchm|bore|size|^dn)(?!.*(ext|out))",
    ),
    "elevation": (r"elev|altit|^cota|^quota|ho?ehe|ground(level|height)",),
}
_LENGTH_NAMES = {"km": 1000.0, "mi": 1609.344}  # m, beside the units of heights
_SHAPEFILE_NAME = 10  # letters, to which a longer name is cut
_SUFFIX = re.compile(r"(.+?)[\s_(\[]+([a-z0-9/]+)[)\]]?", re.IGNORECASE)
_QUANTITY = re.compile(r'(?:dn|de|od|ø)?\s*([+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?)\s*(mm|cm|m|in|inch|ft|")?')
_FRACTION = re.compile(r'(?:(\d+)[ -])?([1357])/([248])\s*(?:in|inch|")?')  # of an inch
_UNKNOWN = (*EMPTY, "na", "?", "unk", "unknown")
_MOST_MATERIALS = 500  # distinct values in a field of materials, which may hold each one's size too
_SAME_PLACE = 5.0  # m between the ends of two lines that name one node


def guess_fields(junctions: Layer, pipes: Layer, network: Network | None = None) -> FieldMap:
    """Guess from the fields' names and values. Given the INP's network, the ID fields are those that match it."""
    found: dict[str, str] = {}
    for layer, roles in ((junctions, JUNCTION_FIELDS), (pipes, PIPE_FIELDS)):
        for role, usual in roles.items():
            named = _called(layer, usual)
            found[role] = layer.identifying(named) if role.endswith("_id") else next(iter(named), "")
            if role in _STEMS:
                found[role] = _measure(layer, named, _STEMS[role])
    found["roughness"] = _roughness_field(pipes, found["roughness"])
    found["material"] = _material_field(pipes, found["material"])
    if network is not None:
        for role, layer in (("junction_id", junctions), ("pipe_id", pipes)):
            found[role] = id_field(layer, network, links=role == "pipe_id", usual=found[role])
        if pipes is not NO_LAYER and not ids_serve(pipes, found["pipe_id"], network):
            found["pipe_id"] = ""
    ends = found["start_node"], found["end_node"]
    if not all(ends) or (network is None and not _name_nodes(pipes, ends, junctions.texts(found["junction_id"]))):
        found["start_node"] = found["end_node"] = ""
    for unit, role in (("length_unit", "elevation"), ("diameter_unit", "diameter"), ("flow_unit", "demand")):
        named_unit = unit_in(found[role])
        if named_unit and (named_unit in LENGTH_UNITS) == (role != "demand"):
            found[unit] = named_unit
    return FieldMap(**found)


def end_nodes(links: Layer) -> list[tuple[str, str]]:
    """The two nodes that each feature names, in fields of the usual names."""
    fields = (next(iter(_called(links, PIPE_FIELDS[role])), "") for role in ("start_node", "end_node"))
    starts, ends = map(links.texts, fields)
    return list(zip(starts, ends))


def id_fields(pipes: Layer) -> list[str]:
    """Those that are named like an ID, the best first."""
    return _called(pipes, f"{PIPE_FIELDS['pipe_id']} gid objectid globalid")


def _called(layer: Layer, usual: str) -> list[str]:
    """The fields that have one of these names, the best first."""
    names = layer.field_names
    known = {bare_name(_split_unit(name)[0]): name for name in names} | {bare_name(name): name for name in names}
    cut = {bare_name(name): name for name in names if len(name) == _SHAPEFILE_NAME and len(bare_name(name)) > 7}
    found = [known[word] for word in usual.split() if word in known]
    return found + [name for word in usual.split() for start, name in cut.items() if word.startswith(start)]


def _measure(layer: Layer, named: list[str], stems: Sequence[str]) -> str:
    """The best-named field that has numbers."""
    alike = [name for stem in stems for name in layer.field_names if re.search(stem, bare_name(name))]
    alike = [name for name in alike if not name.lower().startswith("fk_")]  # a key to another table
    return next((name for name in (*named, *alike) if _is_mostly_numbers(layer, name)), next(iter(named), ""))


def _is_mostly_numbers(layer: Layer, field: str) -> bool:
    quantities = [(quantity_in(text), count) for text, count in layer.counts(field).items()]
    has_some = any(quantity and quantity[0] for quantity, _ in quantities if not quantity or quantity[0] == quantity[0])
    return has_some and sum(count if quantity else -count for quantity, count in quantities) > 0


def _material_field(pipes: Layer, named: str) -> str:
    """The field in which most pipes have a material that we know. One of another name needs that in half its cells."""

    def known(field: str) -> int:
        if not pipes.has_at_most(field, _MOST_MATERIALS):
            return 0
        counts = pipes.counts(field)
        found = {text: count for text, count in counts.items() if material_of(text)}
        # "ST" and "Si" are as often a street and a yes.
        is_plain = "mat" in bare_name(field) or len({*map(material_of, found)}) > 1 or any(len(x) > 2 for x in found)
        is_most = len(found) >= len(counts) / 2 or "mat" in bare_name(field)
        return sum(found.values()) if field == named or (is_plain and is_most) else 0

    if named and 2 * known(named) > sum(pipes.counts(named).values()):
        return named
    best = max(pipes.field_names, key=known, default="")
    return best if best and known(best) else named


def _name_nodes(pipes: Layer, fields: tuple[str, str], junction_ids: list[str]) -> bool:
    """Whether two fields hold nodes, and not streets: they name junctions, or lines that share a name meet."""
    starts, ends = (pipes.texts(field) for field in fields)
    finder = IdFinder(junction_ids)
    if any(name and finder.find(name) is not None for name in (*starts, *ends)):
        return True
    places: dict[str, list[float]] = {}
    gaps = [
        math.dist(places.setdefault(name, tip), tip)
        for parts, start, end in zip(pipes.lines(), starts, ends)
        if parts
        for name, tip in ((start, parts[0][0].tolist()), (end, parts[-1][-1].tolist()))
        if name
    ]
    return not junction_ids and bool(gaps) and max(gaps) * pipes.metres_per_unit <= _SAME_PLACE


def _roughness_field(pipes: Layer, named: str) -> str:
    if named and len(bare_name(named)) > 1 and has_numbers(pipes, named):
        return named
    alike = [name for name in pipes.field_names if ROUGHNESS_STEMS.search(bare_name(name)) and has_numbers(pipes, name)]
    return alike[0] if len(alike) == 1 else named if len(bare_name(named)) > 1 or has_numbers(pipes, named) else ""


def has_numbers(layer: Layer, field: str) -> bool:
    """Whether all of a field's cells are numbers or empty, and some are above 0."""
    quantities = [quantity_in(text) for text in layer.counts(field)]
    return all(quantities) and any(quantity and quantity[0] > 0 for quantity in quantities)


def unit_in(field: str) -> str | None:
    """The unit that a field's name ends with."""
    return _split_unit(field)[1]


def metres_in(field: str) -> float | None:
    """Per unit of the length that a field's name ends with."""
    suffix = _SUFFIX.fullmatch(field)
    return LENGTH_UNITS.get(unit_in(field) or "") or _LENGTH_NAMES.get(suffix[2].lower() if suffix else "")


def _split_unit(name: str) -> tuple[str, str | None]:
    """The name less its unit, and the unit: "diam" and "mm" for diam_mm."""
    match = _SUFFIX.fullmatch(name)
    unit = unit_name(match[2]) if match else None
    return (match[1], unit) if match and unit else (name, None)


def numbers(layer: Layer, field: str, ids: Sequence[str], *, of: str) -> tuple[np.ndarray, np.ndarray]:
    """Each feature's number, and the m in the unit that its cell names; NaN for none. `of` is "nodes" or "links"."""
    cells = layer.texts(field)
    known = {text: quantity_in(text) for text in {"", *layer.counts(field)}}
    parsed = [known[text] for text in cells]
    if bad := [row for row, quantity in enumerate(parsed) if quantity is None]:
        shown = some_of(f"{ids[row]} ('{str(cells[row])[:30]}')" for row in bad)
        template = "In the layer {layer}, the field '{field}' is not a number at {shown}. Correct or empty it."
        raise InputError(template, layer=layer.name, field=field, shown=shown, **{of: [ids[row] for row in bad]})
    values, units = np.array(parsed, float).reshape(-1, 2).T
    return values, units


def quantity_in(cell: str) -> tuple[float, float] | None:
    """Takes 150, "150", "150,5", "DN150", "150 mm", '6"' and "1 1/2". Also gives the m in its unit, or NaN."""
    text = cell.strip().lower()
    if text in _UNKNOWN:
        return math.nan, math.nan
    if inches := _FRACTION.fullmatch(text):
        return int(inches[1] or 0) + int(inches[2]) / int(inches[3]), LENGTH_UNITS["in"]
    match = _QUANTITY.fullmatch(text)
    if match is None or re.fullmatch(r"[1-9]\d{0,2},\d{3}", match[1]):  # 1,200 has two readings
        return None
    value = float(match[1].replace(",", "."))
    unit = {'"': "in", "inch": "in"}.get(match[2], match[2])
    return (value, LENGTH_UNITS.get(unit, math.nan)) if math.isfinite(value) else None


def length_scale(unit: str, what: str) -> float:
    name = unit_name(unit)
    if name is None or name not in LENGTH_UNITS:
        template = "'{unit}' is not a unit of {what}. Use one of {choices}."
        raise InputError(template, unit=unit, what=what, choices=", ".join(LENGTH_UNITS))
    return LENGTH_UNITS[name]


def feature_ids(layer: Layer, field: str, places: np.ndarray, *, of: str, warnings: list[str]) -> list[str]:
    """Each feature's ID. Those with none are numbered by `places` (features, k), so that row order does not matter."""
    ids = [clean_id(cell) for cell in layer.column(field)]
    rows: dict[str, list[int]] = {}
    for row, name in enumerate(ids):
        rows.setdefault(name, []).append(row + 1)
    if repeated := [name for name, at in rows.items() if name and len(at) > 1]:
        template = "{name} (rows {names})"
        shown = some_of(Message(template, name=name, names=some_of(map(str, rows[name]))) for name in repeated)
        if of == "nodes":  # a pipe's features are its pieces, but a sensor's node would be in doubt
            template = "Duplicate IDs in the field '{field}' of {layer}: {shown}. Give each feature an ID of its own."
            raise InputError(template, field=field, layer=layer.name, shown=shown, nodes=repeated)
        template = "Duplicate IDs in the field '{field}' of {layer}: {shown}. They are taken as pieces of one pipe."
        warnings.append(Message(template, field=field, layer=layer.name, shown=shown))
    unnamed = [row for row in np.lexsort(places.T[::-1]).tolist() if not ids[row]]
    fresh = fresh_ids("J" if of == "nodes" else "P", len(unnamed), set(ids))
    for row, name in zip(unnamed, fresh):
        ids[row] = name
    if unnamed:
        template = "Features of {layer} that have no ID were named {names}."
        warnings.append(Message(template, layer=layer.name, names=some_of(fresh, 3)))
    return ids


def fresh_ids(stem: str, count: int, taken: set[str]) -> list[str]:
    """stem1, stem2 and so on, skipping those in `taken`, to which they are added."""
    names: list[str] = []
    number = 0
    while len(names) < count:
        number += 1
        if f"{stem}{number}" not in taken:
            names.append(f"{stem}{number}")
    taken.update(names)
    return names
