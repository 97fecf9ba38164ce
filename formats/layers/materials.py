"""Typical roughness of mains in service, by material."""

from __future__ import annotations

import re
import unicodedata

# Hazen-Williams C, Darcy-Weisbach height in m, Manning n; then names and codes, in several languages.
_MATERIALS = (
    (
        (140.0, 0.02e-3, 0.009),
        "PVC UPVC PVCU PVCO MOPVC PE HDPE MDPE LDPE HPPE PEHD PEAD PEX PP GRP PRFV GFK PLASTIC POLYETHYLENE "
        "POLYVINYLCHLORIDE POLIETILENO POLIETILENE POLYETHYLEN PEBD PVCA DEFOFO KUNSTSTOFF PLASTIQUE PLASTICO "
        "CHLORUREDEPOLYVINYLE",
    ),
    ((135.0, 0.03e-3, 0.010), "CU COPPER COBRE CUIVRE KUPFER RAME"),
    (
        (135.0, 0.05e-3, 0.011),
        "AC ACP AZ FC ASBESTOS ASBESTOSCEMENT FIBRECEMENT FIBROCEMENTO AMIANTECIMENT "
        "FIBROCIMENTO CEMENTOAMIANTO CIMENTOAMIANTO ASBESTZEMENT FASERZEMENT",
    ),
    (
        (125.0, 0.15e-3, 0.012),
        "DI DIP DICL GGG FD DUCTILE DUCTILEIRON FONTEDUCTILE GHISASFEROIDALE "
        "FUNDICIONDUCTIL FERROFUNDIDODUCTIL FFD DUKTILGUSS DUKTILESGUSSEISEN",
    ),
    ((120.0, 0.2e-3, 0.012), "ST STL SP MS MSCL STEEL STAHL ACIER ACERO ACCIAIO ACO"),
    ((120.0, 0.5e-3, 0.013), "CONC CON RCP PCCP CONCRETE BETON HORMIGON CALCESTRUZZO BETAO CONCRETO"),
    (
        (110.0, 0.5e-3, 0.015),
        "GI GS GALV GALVANISED GALVANIZED GALVANISEDSTEEL GALVANIZEDSTEEL GALVANIZEDIRON "
        "ACEROGALVANIZADO HIERROGALVANIZADO FERROGALVANIZADO ACOGALVANIZADO ACIERGALVANISE ACCIAIOZINCATO",
    ),
    (
        (100.0, 1.0e-3, 0.014),
        "CI CIP CAS SI GG FG CASTIRON SPUNIRON GREYIRON IRON GRAUGUSS FONTE FONTEGRISE GHISA "
        "FUNDICION FERROFUNDIDO FOFO GUSSEISEN",
    ),
)
MATERIALS = (
    "plastic",
    "copper",
    "asbestos cement",
    "ductile iron",
    "steel",
    "concrete",
    "galvanised iron",
    "cast iron",
)
_BY_NAME = {name: material for material, (_, names) in zip(MATERIALS, _MATERIALS) for name in names.split()}
FORMULAS = ("H-W", "D-W", "C-M")


def plain_letters(text: str) -> str:
    """Without accents."""
    return unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()


def material_of(cell: str) -> str:
    """One of MATERIALS, or "". Takes "Cast iron", "PE100" and "PVC-U PN10"."""
    words = re.findall("[A-Z]+", plain_letters(cell).upper())
    starts = ("".join(words[:count]) for count in range(len(words), 0, -1))
    return next((_BY_NAME[start] for start in starts if start in _BY_NAME), "")


def roughness_of(material: str, formula: str) -> float:
    """Of one of MATERIALS, as in Network.roughness."""
    return _MATERIALS[MATERIALS.index(material)][0][FORMULAS.index(formula)]
