"""The utility's layers beside the network's own two, and which of their fields holds what."""

from __future__ import annotations

from collections.abc import Mapping

from ...errors import AmbiguousInput, some_of
from ..ids import clean_id
from ..layers.districts import NAME_FIELDS
from ..layers.features import Layer

KINDS = ("loggers", "meters", "customers", "valves", "districts")

_TAG = "tag scadatag scadaid scadaref scada tagname channel column"
_ID = "assetid facilityid id name ref code label number serial"
_DISTRICT = "dma dmaname district districtname sector"

# For each role, its layer and the field's usual names, best first, in lower case without punctuation.
ROLES = {
    "logger_tag": ("loggers", f"{_TAG} loggerid logger sensorid sensor {_ID}"),
    "logger_kind": ("loggers", "kind sensortype measures type"),
    "logger_unit": ("loggers", "unit units"),
    "logger_elevation": ("loggers", "elevation elev cota"),
    "meter_tag": ("meters", f"{_TAG} meterid meter sensorid sensor {_ID}"),
    "meter_unit": ("meters", "unit units"),
    "meter_bearing": ("meters", "flowbearing bearing azimuth"),
    "customer_id": ("customers", f"customerid customer account accountid accountno connectionid meterid {_ID}"),
    "customer_amr": ("customers", f"amrtag amrid amr hasamr ami smartmeter {_TAG}"),
    "customer_billed": ("customers", "billed billedconsumption consumption annualconsumption usage consumo demand"),
    "valve_id": ("valves", f"valveid valve valveno {_ID}"),
    "valve_status": ("valves", "position valvestatus status state estado stato closed shut open normallyopen isopen"),
    "valve_type": ("valves", "function valvetype type kind use tipo"),
    "valve_pipe": ("valves", "pipeid pipe linkid"),
    "district_name": ("districts", NAME_FIELDS),
    "junction_district": ("junctions", _DISTRICT),
    "pipe_district": ("pipes", _DISTRICT),
    "pipe_asset": ("pipes", "assetid asset assetno facilityid gisid"),
    "pipe_street": ("pipes", "street streetname road roadname address calle rue via strasse"),
    "pipe_material": ("pipes", "material mat pipematerial materiale materiau werkstoff"),
    "pipe_bore": ("pipes", "bore dn diameter diam dia size pipesize diametro diametre nennweite"),
}


class Roles:
    """The fields that the user chose ("" for none), and guesses for the rest. `found` keeps both."""

    def __init__(self, chosen: Mapping[str, str]) -> None:
        self.found = dict(chosen)

    def field(self, role: str, layer: Layer) -> str:
        if role not in self.found:
            self.found[role] = layer.field_like(ROLES[role][1])
        return self.found[role]

    def texts(self, role: str, layer: Layer) -> list[str]:
        """Each feature's value; "" where it or the field is missing."""
        texts = (clean_id(cell) for cell in layer.column(self.field(role, layer)))
        return ["" if text.lower() in ("null", "n/a", "<na>", "-") else text for text in texts]

    def needed(self, role: str, layer: Layer, what: str) -> list[str]:
        if not any(texts := self.texts(role, layer)):
            listed = some_of(layer.field_names, 20)
            template = "Choose the field of {layer} that holds {what}, from {listed}."
            raise AmbiguousInput(template, layer=layer.name, what=what, listed=listed, setting=role)
        return texts
