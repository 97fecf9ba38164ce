"""What a layer's field or unit can stand for: each role's label and help. `Setup.fields` is by these names."""

from __future__ import annotations

from ..errors import Message
from ..formats.units import FLOW_UNITS
from .option import Kind, Option


def _role(name: str, layer: str, label: str, text: str, *, picker: bool = False, units: str = "") -> Option:
    """One with a `picker` has a parameter of its own in Processing. Among the `units`, "?" stands for a guess."""
    parameter = f"{name.upper()}_FIELD" if picker else None
    choices = dict(("", Message("From the values")) if unit == "?" else (unit, unit) for unit in units.split())
    return Option(f"fields.{name}", Kind.FIELD, label, text, "", None, parameter, choices, layer=layer, advanced=True)


_FOR_CREW = Message("It is shown beside each pipe in the table, the report and the exports.")
_DISTRICT = Message("In place of polygons: the field that names each one's district.")
_NAME = Message("What each is named by.")
_HEAD = Message("The water level of each source or tank, above the datum.")
_SETTING = Message("The outlet pressure of each PRV.")
# fmt: off
_ROLES = (
    _role("junction_id", "junctions", Message("Junction ID"), Message("With an INP, the IDs are matched with its own."),
        picker=True),
    _role("elevation", "junctions", Message("Elevation"),
        Message("Each junction's height above the datum. Without it, its Z value or the terrain's."), picker=True),
    _role("demand", "junctions", Message("Demand"),
        Message("Each junction's mean demand. Without it, demand is shared out by pipe length."), picker=True),
    _role("pipe_id", "pipes", Message("Pipe ID"), Message("With an INP, the IDs are matched with its own."),
        picker=True),
    _role("diameter", "pipes", Message("Diameter"),
        Message("Each pipe's inner diameter. Gaps are filled from the neighbours."), picker=True),
    _role("roughness", "pipes", Message("Roughness"),
        Message("Hazen-Williams C, Darcy-Weisbach height or Manning's n."), picker=True),
    _role("material", "pipes", Message("Material"), Message("Gives a usual roughness to pipes that have none."),
        picker=True),
    _role("length", "pipes", Message("Length"), Message("Without it, a pipe is as long as its line.")),
    _role("minor_loss", "pipes", Message("Minor loss"),
        Message("The loss coefficient of each pipe's bends and fittings.")),
    _role("status", "pipes", Message("Status"), Message("Open, closed, abandoned or CV (check valve).")),
    _role("pipe_type", "pipes", Message("Type of pipe"), Message("Main, service line, hydrant stub, pump or PRV.")),
    _role("junction_type", "junctions", Message("Type of junction"), Message("Source, tank, pump or PRV.")),
    _role("start_node", "pipes", Message("From node"),
        Message("With the To node, this connects the pipes in place of snapping.")),
    _role("end_node", "pipes", Message("To node"),
        Message("With the From node, this connects the pipes in place of snapping.")),
    _role("length_unit", "", Message("Length unit"), Message("Of elevations and lengths."), units="m ft"),
    _role("diameter_unit", "", Message("Diameter unit"), Message("Of the diameter field."), units="? mm cm m in ft"),
    _role("pipe_length_unit", "", Message("Pipe length unit"), Message("Of the length field alone."),
        units="? m ft km"),
    _role("setting_unit", "", Message("Unit of settings"), Message("Of the pressures that PRVs hold."),
        units="? m bar psi kPa ft"),
    _role("flow_unit", "", Message("Flow unit"), Message("Of demands, and of readings that name no unit."),
        units=" ".join(["?", *FLOW_UNITS])),
    _role("head_loss_formula", "", Message("Head loss"),
        Message("What the roughness is for: Hazen-Williams, Darcy-Weisbach or Chezy-Manning."), units="? H-W D-W C-M"),
    _role("logger_tag", "loggers", Message("Tag"), Message("Each sensor's column in the readings. It is needed.")),
    _role("logger_kind", "loggers", Message("Kind"),
        Message("Pressure, head, level, flow or AMR. Without it, all read pressure.")),
    _role("logger_unit", "loggers", Message("Unit"), Message("The unit of each sensor's readings.")),
    _role("logger_elevation", "loggers", Message("Elevation"), Message("Each gauge's own height above the datum.")),
    _role("meter_tag", "meters", Message("Tag"), Message("Each sensor's column in the readings. It is needed.")),
    _role("meter_unit", "meters", Message("Unit"), Message("The unit of each sensor's readings.")),
    _role("meter_bearing", "meters", Message("Bearing"),
        Message("The direction of a positive flow, in degrees clockwise from north.")),
    _role("customer_id", "customers", Message("ID"), Message("What each customer is listed by.")),
    _role("customer_amr", "customers", Message("AMR"),
        Message("The tag of each customer's AMR, or yes and no if its ID is the tag.")),
    _role("customer_billed", "customers", Message("Billed"),
        Message("Billed consumption, in any one unit. It shares out the demand.")),
    _role("valve_id", "valves", Message("ID"), Message("What each valve is named by.")),
    _role("valve_status", "valves", Message("Status"), Message("Open or closed.")),
    _role("valve_type", "valves", Message("Kind"), Message("Air, washout, hydrant and service valves are left out.")),
    _role("valve_pipe", "valves", Message("Pipe"),
        Message("The ID of each valve's pipe, for those that are drawn on a junction.")),
    _role("valve_setting", "valves", Message("PRV setting"), _SETTING),
    _role("reservoir_id", "reservoirs", Message("ID"), _NAME),
    _role("reservoir_head", "reservoirs", Message("Head"), _HEAD),
    _role("tank_id", "tanks", Message("ID"), _NAME),
    _role("tank_head", "tanks", Message("Head"), _HEAD),
    _role("tank_elevation", "tanks", Message("Floor"), Message("The height of each tank's floor above the datum.")),
    _role("tank_level", "tanks", Message("Depth"), Message("The usual depth of water in each tank.")),
    _role("pump_id", "pumps", Message("ID"), _NAME),
    _role("pump_lift", "pumps", Message("Lift"), Message("The head that each pump adds at its duty point.")),
    _role("pump_flow", "pumps", Message("Duty flow"), Message("Each pump's flow at its duty point.")),
    _role("pump_power", "pumps", Message("Power"), Message("In kW. It serves for a pump that has no lift.")),
    _role("prv_id", "prvs", Message("ID"), _NAME),
    _role("prv_setting", "prvs", Message("PRV setting"), _SETTING),
    _role("junction_head", "junctions", Message("Head of sources"), _HEAD),
    _role("pipe_setting", "pipes", Message("PRV setting"), _SETTING),
    _role("district_name", "districts", Message("Name"), Message("Each district's name. It is needed.")),
    _role("junction_district", "junctions", Message("District"), _DISTRICT),
    _role("pipe_district", "pipes", Message("District"), _DISTRICT),
    _role("pipe_asset", "pipes", Message("Asset"), _FOR_CREW),
    _role("pipe_street", "pipes", Message("Street"), _FOR_CREW),
    _role("pipe_material", "pipes", Message("Material"), _FOR_CREW),
    _role("pipe_bore", "pipes", Message("Bore"), _FOR_CREW),
)
# fmt: on
FIELD_ROLES = {role.name: role for role in _ROLES}
