"""Which field of a layer holds what, and reading numbers out of fields."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...errors import AmbiguousInput, InputError, Message, some_of
from ...estimator.model.network import Network
from ..ids import clean_id
from ..units import LENGTH_UNITS, unit_name
from .features import Layer
from .id_field import id_field
from .materials import plain_letters
from .status import holds_positions, statuses


@dataclass(frozen=True)
class FieldMap:
    """Names of fields; "" where the layer has none. To match layers to an INP, the two IDs are enough."""

    junction_id: str = ""
    elevation: str = ""
    demand: str = ""

    pipe_id: str = ""
    diameter: str = ""
    roughness: str = ""
    material: str = ""  # gives the roughness of pipes that have none
    length: str = ""  # without it, the length of the line
    minor_loss: str = ""
    status: str = ""  # open, closed or CV
    start_node: str = ""  # with end_node, these connect the pipes in place of snapping
    end_node: str = ""

    length_unit: str = "m"  # of elevations and lengths: "m" or "ft"
    diameter_unit: str = ""  # "mm", "cm", "m", "in" or "ft"; "": judged from the values
    flow_unit: str = "LPS"  # of demands, and of readings that name no unit
    head_loss_formula: str = ""  # "H-W", "D-W" (mm, or thousandths of a foot) or "C-M"; "": judged from the values


# The usual names of each field, best first, in lower case without accents or punctuation: those of EPANET's tools,
# QGISRed and Gusnet among them, and then Spanish, French, German, Italian and Portuguese ones.
_ANY_ID = "id dcid name facilityid assetid label code codigo codice identifiant nombre nom nome bezeichnung nummer"
JUNCTION_FIELDS = {
    "junction_id": f"nodeid junctionid idnodo idnudo idnoeud knotenid {_ANY_ID} node junction nodo nudo noeud knoten",
    "elevation": "elevation elev elevatio groundlevel z height altitude cota quota hoehe hohe elevacion altitud "
    "cotaterreno cote cotetn ztn altimetrie gelandehohe gelaendehoehe gok quotaterreno elevazione elevacao",
    "demand": "demand basedemand basedeman basedema basedem consumption demanda demandabase consumo demande "
    "demandedebase consommation bedarf verbrauch entnahme domanda domandabase richiesta consumobase",
}
PIPE_FIELDS = {
    "pipe_id": f"pipeid linkid arcid idtramo idtuberia idtroncon leitungid idtratta idtrecho {_ANY_ID} pipe link tramo "
    "tuberia troncon leitung tratta condotta trecho",
    "diameter": "diameter innerdiameter dint diamint diametrointerior diametrointerno diametreinterieur "
    "innendurchmesser diam dia dn size pipesize diametro diametre durchmesser nennweite d",
    "roughness": "roughness roughcoeff rough roughnes hwc chw cfactor hazenwilliams rugosidad rugosite scabrezza "
    "rauheit rauigkeit rauhigkeit rugosidade rugosita c",
    "material": "material mat pipematerial materiale materiau materiaux matiere werkstoff",
    "length": "length len pipelength longitud longueur lunghezza laenge lange comprimento extensao",
    "minor_loss": "minorloss losscoeff mloss perdidasmenores coefperdidas pertesinguliere verlustbeiwert "
    "perditeconcentrate perdalocalizada",
    "status": "inistatus initialstatus initstatus initialst status estadoinicial etatinitial anfangsstatus "
    "statoiniziale state estado etat statut betriebsstatus betriebszustand zustand stato situacao lifecyclestatus",
    "start_node": "startnode node1 fromnode from start startid fromid usnodeid startnodename nodoinicial nudoinicial "
    "nodo1 nudo1 noeudamont noeud1 anfangsknoten vonknoten knoten1 nodoiniziale noinicial",
    "end_node": "endnode node2 tonode to end endid toid dsnodeid endnodename nodofinal nudofinal nodo2 nudo2 "
    "noeudaval noeud2 endknoten nachknoten knoten2 nodofinale nofinal",
}
# A field with one of these in its name looks like a status or a roughness.
STATUS_STEMS = re.compile(r"statu[st]|^state$|estado|^etat|zustand|^stato|situac|closed|isopen")
ROUGHNESS_STEMS = re.compile(r"rough|rugos|scabr|rauh|rauig|hazen|^(coeff?|c)?hwc?(coeff?)?$|^k[sb]$|colebrook|manning")
_SHAPEFILE_NAME = 10  # letters, to which a longer name is cut
_SUFFIX = re.compile(r"(.+?)[\s_(\[]+([a-z0-9/]+)[)\]]?", re.IGNORECASE)
_QUANTITY = re.compile(r'(?:dn|de|od|ø)?\s*([+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?)\s*(mm|cm|m|in|inch|ft|")?')
_YES_AND_NO = {"0", "1", "true", "false", "yes", "no"}
_EMPTY = ("", "null", "none", "nan", "<na>", "n/a", "na", "-", "?", "unk", "unknown")


def guess_fields(junctions: Layer, pipes: Layer, network: Network | None = None) -> FieldMap:
    """Guess from the fields' names. Given the INP's network, the ID fields are judged by their values."""
    found: dict[str, str] = {}
    for layer, roles in ((junctions, JUNCTION_FIELDS), (pipes, PIPE_FIELDS)):
        for role, usual in roles.items():
            found[role] = next(iter(_called(layer, usual)), "")
    found["status"] = _status_field(pipes)
    found["roughness"] = _roughness_field(pipes, found["roughness"])
    if network is not None:
        for role, layer in (("junction_id", junctions), ("pipe_id", pipes)):
            found[role] = id_field(layer, network, links=role == "pipe_id", usual=found[role])
    if not (found["start_node"] and found["end_node"]):
        found["start_node"] = found["end_node"] = ""
    for unit, role in (("length_unit", "elevation"), ("diameter_unit", "diameter"), ("flow_unit", "demand")):
        named = _split_unit(found[role])[1]
        if named and (named in LENGTH_UNITS) == (role != "demand"):
            found[unit] = named
    return FieldMap(**found)


def _called(layer: Layer, usual: str) -> list[str]:
    """The fields that have one of these names, the best first."""
    names = layer.field_names
    known = {bare_name(_split_unit(name)[0]): name for name in names} | {bare_name(name): name for name in names}
    cut = {bare_name(name): name for name in names if len(name) == _SHAPEFILE_NAME and len(bare_name(name)) > 7}
    found = [known[word] for word in usual.split() if word in known]
    return found + [name for word in usual.split() for start, name in cut.items() if word.startswith(start)]


def _status_field(pipes: Layer) -> str:
    """The cells decide: "estado" is as often the pipe's condition as whether it is open."""
    named = _called(pipes, PIPE_FIELDS["status"])
    alike = [name for name in pipes.field_names if STATUS_STEMS.search(bare_name(name))]
    # In a field that we do not know by name, 0 and 1 may mean either.
    worded = [name for name in alike if not {text.lower() for text in statuses(pipes, name)} & _YES_AND_NO]
    positions = [name for name in (*named, *pipes.field_names) if holds_positions(pipes, name)]
    understood = [name for name in (*named, *worded) if any(statuses(pipes, name).values())]
    return next(iter([*positions, *understood, *named]), "")


def _roughness_field(pipes: Layer, named: str) -> str:
    if named and bare_name(named) != "c" and has_numbers(pipes, named):
        return named
    alike = [name for name in pipes.field_names if ROUGHNESS_STEMS.search(bare_name(name)) and has_numbers(pipes, name)]
    return alike[0] if len(alike) == 1 else named


def has_numbers(layer: Layer, field: str) -> bool:
    """Whether all of a field's cells are numbers or empty, and some are above 0."""
    quantities = [_quantity(cell) for cell in set(layer.column(field))]
    return all(quantities) and any(quantity and quantity[0] > 0 for quantity in quantities)


def bare_name(name: str) -> str:
    return re.sub(r"[^a-z0-9]", "", plain_letters(name).lower())


def _split_unit(name: str) -> tuple[str, str | None]:
    """The name less its unit, and the unit: "diam" and "mm" for diam_mm."""
    match = _SUFFIX.fullmatch(name)
    unit = unit_name(match[2]) if match else None
    return (match[1], unit) if match and unit else (name, None)


def numbers(layer: Layer, field: str, ids: Sequence[str], *, of: str) -> tuple[np.ndarray, np.ndarray]:
    """Each feature's number, and the m in the unit that its cell names; NaN for none. `of` is "nodes" or "links"."""
    cells = layer.column(field)
    parsed = [_quantity(cell) for cell in cells]
    if bad := [row for row, quantity in enumerate(parsed) if quantity is None]:
        shown = some_of(f"{ids[row]} ('{str(cells[row])[:30]}')" for row in bad)
        template = "In the layer {layer}, the field '{field}' is not a number at {shown}. Correct or empty it."
        raise InputError(template, layer=layer.name, field=field, shown=shown, **{of: [ids[row] for row in bad]})
    values, units = np.array(parsed, float).reshape(-1, 2).T
    return values, units


def _quantity(cell: Any) -> tuple[float, float] | None:
    """Takes 150, "150", "150,5", "DN150", "150 mm" and '6"'."""
    text = str(cell).strip().lower()
    if text in _EMPTY:
        return math.nan, math.nan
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


def judge_diameter_unit(values: np.ndarray, layer: Layer, warnings: list[str]) -> str:
    """The one unit in which the median is the size of a water main, 50 to 900 mm or so."""
    typical = float(np.median(values))
    if typical >= 50:
        return "mm"
    if 1 <= typical < 2 or typical > 24:
        template = "The diameters in {layer} are about {typical:g}, which suits several units. Set the diameter unit."
        raise AmbiguousInput(template, layer=layer.name, typical=typical, setting="diameter_unit")
    unit, name = ("m", Message("metres")) if typical < 1 else ("in", Message("inches"))
    remedy = Message("If they are not, set the diameter unit.")
    template = "The diameters in {layer} are about {typical:g}, so they were read as {name}. {remedy}"
    warnings.append(Message(template, layer=layer.name, typical=typical, name=name, remedy=remedy))
    return unit


def judge_formula(values: np.ndarray, layer: Layer, warnings: list[str]) -> str:
    typical = float(np.median(values)) if len(values) else math.inf
    if typical >= 40:
        return "H-W"
    if 0.008 <= typical <= 0.025 or typical > 10:
        remedy = Message("Set the head loss formula: H-W, D-W or C-M.")
        template = "The roughness in {layer} is about {typical:g}, which suits several formulas. {remedy}"
        raise AmbiguousInput(template, layer=layer.name, typical=typical, remedy=remedy, setting="head_loss_formula")
    remedy = Message("If it is not, set the head loss formula.")
    template = "The roughness in {layer} is about {typical:g}, so it was read as a Darcy-Weisbach height. {remedy}"
    warnings.append(Message(template, layer=layer.name, typical=typical, remedy=remedy))
    return "D-W"


def feature_ids(layer: Layer, field: str, places: np.ndarray, *, of: str, warnings: list[str]) -> list[str]:
    """Each feature's ID. Those with none are numbered by `places` (features, k), so that row order does not matter."""
    ids = [clean_id(cell) for cell in layer.column(field)]
    rows: dict[str, list[int]] = {}
    for row, name in enumerate(ids):
        rows.setdefault(name, []).append(row + 1)
    if repeated := [name for name, at in rows.items() if name and len(at) > 1]:
        template = "{name} (rows {names})"
        shown = some_of(Message(template, name=name, names=some_of(map(str, rows[name]))) for name in repeated)
        template = "Duplicate IDs in the field '{field}' of {layer}: {shown}. Give each feature an ID of its own."
        raise InputError(template, field=field, layer=layer.name, shown=shown, **{of: repeated})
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
