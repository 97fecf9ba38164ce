"""Fields as other tools and languages name them."""

import numpy as np
import pytest
from inventory_support import network_from_layers
from leaklocator.estimator.model.network import LinkKind
from leaklocator.formats.layers.features import Feature, Layer

PLACES = {"A": (0, 0), "B": (100, 0), "C": (100, 100)}


def build(node_fields, pipe_fields, *more):
    """A triangle whose third pipe is the closed one. The fields are named in order; `more` are (name, three cells)."""
    nodes = [
        Feature(dict(zip(node_fields.split(), (name, 12.5, 2))), [np.array([xy], float)]) for name, xy in PLACES.items()
    ]
    pipes = [
        Feature(
            {**dict(zip(pipe_fields.split(), (ends, 150, 95, 250))), **{name: cells[row] for name, cells in more}},
            [np.array([PLACES[end] for end in ends], float)],
        )
        for row, ends in enumerate(("AB", "AC", "BC"))
    ]
    return network_from_layers(Layer("nodes", nodes), Layer("mains", pipes), sources={"A": 12.5})


@pytest.mark.parametrize(
    ("nodes", "pipes", "status", "words"),
    [
        ("Id Elevation BaseDem", "Id Diameter RoughCoeff Length", "IniStatus", "OPEN CLOSED"),
        ("name elevation base_deman", "name diameter roughness length", "initial_st", "Open Closed"),
        ("CODIGO COTA DEMANDA", "CODIGO DIÁMETRO COEF_RUGOS LONGITUD", "ESTADO", "Abierta Cerrada"),
        ("nom cote_tn consommati", "nom diamètre rugosité longueur", "état", "En_service Hors_service"),
        (
            "Knoten Geländehöhe Verbrauch",
            "Leitung Nennweite Rauhigkeit Länge",
            "Betriebszu",
            "in_Betrieb außer_Betrieb",
        ),
        ("codice quota domanda", "codice diametro scabrezza lunghezza", "stato", "aperta chiusa"),
        ("nome cota consumo", "trecho diâmetro rugosidade compriment", "situação", "Aberto Fechado"),
        ("id z demand", "id dn HW_C len", "POSITION", "open shut"),
    ],
)
def test_usual_names_are_used(nodes, pipes, status, words):
    is_open, is_closed = words.replace("_", "\xa0").split(" ")
    network = build(nodes, pipes, (status, (is_open, is_open, is_closed)), ("material", ["PVC"] * 3))
    assert (network.node_ids, network.link_ids) == (("A", "B", "C"), ("AB", "AC", "BC"))
    assert network.is_open.tolist() == [True, True, False]
    assert (network.diameter[0], network.roughness[0], network.length[0]) == (0.15, 95, 250)
    assert (network.elevation[1], network.demands.base[0]) == (12.5, 0.002)
    assert network.warnings == ()


def test_the_cells_tell_a_status_from_a_condition():
    condition, position = ("estado", ("Bueno", "Malo", "Bueno")), ("maniobra", ("abierta", "", "cerrada"))
    network = build("id cota", "id dn rugosidad", condition, position)
    assert network.is_open.tolist() == [True, True, False]
    assert "'estado' of mains looks like a status (Bueno, Malo)" in network.warnings[0]


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ([("status", ["Open"] * 3), ("op_status", (1, 1, 0))], "'op_status' of mains looks like a status"),
        ([("fk_status", (1301, 1301, 1303))], "'fk_status' of mains looks like a status (1301, 1303)"),
        ([("rough_2019", (80, 90, 100))], "'rough_2019' of mains looks like a roughness (100, 80, 90)"),
    ],
)
def test_a_likely_field_that_is_not_used_is_named(fields, words):
    network = build("id z", "id dn roughness", *fields)
    assert network.is_open.all() and (network.roughness == 95).all()
    assert words in network.warnings[0]


def test_a_field_of_check_valves():
    network = build("name elevation", "name diameter roughness", ("check_valve", (False, True, None)))
    assert network.link_kind.tolist() == [LinkKind.PIPE, LinkKind.CHECK_VALVE, LinkKind.PIPE]
