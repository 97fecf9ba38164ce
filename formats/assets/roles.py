"""The utility's layers beside the network's own two, and which of their fields holds what."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import islice

from ...errors import AmbiguousInput, some_of
from ..layers.districts import NAME_FIELDS
from ..layers.features import Layer
from ..layers.meanings import STATUSES, Meanings, Stated, choices_for
from ..layers.vocabulary import sense_of

EQUIPMENT = ("reservoirs", "tanks", "pumps", "prvs")  # these serve a network that is made from layers
KINDS = ("loggers", "meters", "customers", "valves", "districts", *EQUIPMENT)

_SAMPLE = 100  # values of a field, that are enough to tell IDs from words
_TAG = "tag scadatag scadaid scadaref scada tagname channel column"
_ID = "assetid facilityid id name ref code label number serial"
_DISTRICT = "dma dmaname district districtname sector pressurezone fkpressurezone presszone"
# The usual names of what describes a source, a tank, a pump or a control valve, in whichever layer it is.
MEASURES = {
    "head": "head totalhead basehead fixedhead fixedlevel waterlevel hgl twl topwaterlevel carga",
    "elevation": "elevation elev floor floorlevel bottomelevation cota cotasolera radier altitude z",
    "level": "initlevel initiallevel inilevel level depth nivel niveau",
    "least": "minlevel minimumlevel",
    "most": "maxlevel maximumlevel",
    "width": "tankdiameter diameter diametro",
    "lift": "lift dutyhead designhead pumphead ratedhead tdh head hmt altura",
    "flow": "dutyflow designflow ratedflow flow caudal debit",
    "power": "power potencia puissance leistung",
    "setting": "setting initialsetting initialse valvesetting pressuresetting setpoint setpressure outletpressure "
    "downstreampressure pressure consigna consigne presion pression solldruck",
}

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
    "valve_pipe": ("valves", "pipeid pipe linkid fkpipe mainid"),
    "valve_setting": ("valves", MEASURES["setting"]),
    "reservoir_id": ("reservoirs", f"nodeid {_ID}"),
    "reservoir_head": ("reservoirs", MEASURES["head"]),
    "tank_id": ("tanks", f"tankid nodeid {_ID}"),
    "tank_head": ("tanks", MEASURES["head"]),
    "tank_elevation": ("tanks", MEASURES["elevation"]),
    "tank_level": ("tanks", MEASURES["level"]),
    "pump_id": ("pumps", f"pumpid {_ID}"),
    "pump_lift": ("pumps", MEASURES["lift"]),
    "pump_flow": ("pumps", MEASURES["flow"]),
    "pump_power": ("pumps", MEASURES["power"]),
    "prv_id": ("prvs", f"prvid valveid {_ID}"),
    "prv_setting": ("prvs", MEASURES["setting"]),
    "junction_head": ("junctions", MEASURES["head"]),
    "pipe_setting": ("pipes", MEASURES["setting"]),
    "district_name": ("districts", NAME_FIELDS),
    "junction_district": ("junctions", _DISTRICT),
    "pipe_district": ("pipes", _DISTRICT),
    "pipe_asset": ("pipes", "assetid asset assetno facilityid gisid"),
    "pipe_street": ("pipes", "street streetname road roadname address calle rue via strasse"),
    "pipe_material": ("pipes", "material mat pipematerial materiale materiau werkstoff"),
    "pipe_bore": ("pipes", "bore dn diameter diam dia size pipesize diametro diametre nennweite"),
}
_STATUS_AND_TYPE = {
    "pipes": ("status", "pipe_type"),
    "junctions": ("", "junction_type"),
    "valves": ("valve_status", "valve_type"),
}


class Roles:
    """The fields that the user chose ("" for none), and guesses for the rest. `found` keeps both."""

    def __init__(self, chosen: Mapping[str, str], meanings: Mapping[str, str] | None = None) -> None:
        self.chosen, self.found, self.meanings = dict(chosen), dict(chosen), Meanings(meanings)

    def field(self, role: str, layer: Layer) -> str:
        if role not in self.found:
            named = layer.fields_like(ROLES[role][1])
            if role.endswith("_id"):  # in a small layer, types need not repeat
                named.sort(key=lambda field: any(sense_of(text)[1] for text in islice(layer.counts(field), _SAMPLE)))
            self.found[role] = layer.identifying(named) if role.endswith("_id") else next(iter(named), "")
        return self.found[role]

    def texts(self, role: str, layer: Layer) -> list[str]:
        """Each feature's value; "" where it or the field is missing."""
        return layer.texts(self.field(role, layer))

    def stated(self, kind: str, layer: Layer, warnings: list[str], usual_status: str = "", *skip: str) -> Stated:
        """What a layer says of each feature's status and type. The fields to `skip` have other roles."""
        status, sort = _STATUS_AND_TYPE.get(kind, ("", ""))
        others = [self.field(role, layer) for role in ROLES if ROLES[role][0] == kind and role not in (status, sort)]
        stated = self.meanings.read(
            kind,
            layer,
            warnings,
            status=self.chosen.get(status),
            type=self.chosen.get(sort),
            usual_status=usual_status or layer.field_like(ROLES["valve_status"][1]) * (kind != "pipes"),
            skip=(*skip, *others),
        )
        for role, matter in ((status, STATUSES), (sort, set(choices_for(kind)) - {*STATUSES})):
            if role and role not in self.chosen:
                self.found[role] = self.meanings.field_about(kind, matter)
        return stated

    def needed(self, role: str, layer: Layer, what: str) -> list[str]:
        if not any(texts := self.texts(role, layer)):
            listed = some_of(layer.field_names, 20)
            template = "Choose the field of {layer} that holds {what}, from {listed}."
            raise AmbiguousInput(template, layer=layer.name, what=what, listed=listed, setting=role)
        return texts
