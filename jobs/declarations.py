"""Every option, declared once, and which job takes which. A released name, flag or parameter never changes."""

from __future__ import annotations

from typing import Any

from ..errors import Message, joined
from ..estimator.settings import CAUSES, ESTIMATORS, RANKINGS
from ..formats.readings.options import DATE_ORDERS, DECIMAL_MARKS
from ..formats.record.statuses import STATUS_TITLES
from ..simulation.kinds import KINDS
from .option import Kind, Option
from .roles import FIELD_ROLES

_TABLES = "*.csv *.xlsx *.txt"
AS_SHOWN = Message("As the file shows")
_ORDERS = (Message("Day, month, year"), Message("Month, day, year"), Message("Year, month, day"))


def _asset(kind: str, label: str, text: str, geometry: str = "") -> Option:
    table = "" if geometry else Message("A table with x and y, or longitude and latitude, serves too.")
    text, parameter = joined([text, table]), f"{kind[:-1].upper()}_LAYER"
    return Option(f"assets.{kind}", Kind.LAYER, label, text, parameter=parameter, geometry=geometry, advanced=True)


def _feeds(kind: str, files: str, table: str, text: str) -> tuple[Option, Option]:
    key, name, replaces = f"feeds.{kind}", kind.upper(), ("inflows",) * (kind == "flow")
    return (
        Option(key, Kind.FILES, files, text, "FILE", f"--{kind}s", f"{name}S", replaces=replaces),
        Option(key, Kind.LAYER, table, text, "", None, f"{name}_TABLE", advanced=True, replaces=replaces),
    )


def _advanced(key: str, kind: Kind, label: str, text: str, form: str = "", **more: Any) -> Option:
    return Option(key, kind, label, text, form, advanced=True, **more)


# Each is: key, kind, label, help, form, flag, parameter. They read better as rows than with a line for each of those.
# fmt: off
SETUP = Option("setup", Kind.FILE, Message("Saved setup"),  # it fills a Setup, and is no part of one
    Message("It gives all the inputs and settings. What you give beside it overrides it."), patterns="*.ini")
MODEL = (
    Option("inp", Kind.FILE, Message("INP file"),
        Message("The EPANET model. It gives the pipes, pumps, valves, tanks and demands."), "NETWORK.inp", flag="inp",
        patterns="*.inp *.INP"),
    Option("crs", Kind.CRS, Message("CRS of the model"),
        Message("That the INP was drawn in, such as EPSG:3003. The file does not say.")),
    _advanced("options.encoding", Kind.TEXT, Message("Encoding"),
        Message("The code page of an old INP or text file whose letters look wrong, such as cp1250."), "NAME"),
)
LAYERS = (
    Option("junctions", Kind.LAYER, Message("Junctions"),
        Message("Your point layer of junctions. Without it, they are made."), geometry="point"),
    Option("pipes", Kind.LAYER, Message("Pipes"), Message("Your line layer of pipes."), geometry="line"),
    _advanced("sources", Kind.SOURCES, Message("Sources"),
        Message("For layers without a model: the nodes that feed the network, each with its head in m, such as R1=85. "
                "A place on the map, X Y, serves for a node."), "NODE[=HEAD]", flag="--source"),
    _advanced("marks", Kind.SOURCES, Message("Tanks, PRVs and pumps"),
        Message("For layers without a model: tank, prv or pump, its node, pipe or X Y, and its water level, outlet "
                "pressure or lift in m, such as prv:P12=30."), "KIND:PLACE[=M]", flag="--mark"),
    _advanced("terrain", Kind.FILE, Message("Terrain"),
        Message("For layers without a model: a raster that gives the heights that they lack."),
        patterns="*.tif *.tiff *.asc *.vrt *.img"),
    _advanced("only", Kind.TEXTS, Message("Only the zone"),
        Message("For layers without a model: use only the pipes with this value in their district field."), "ZONE"),
    _advanced("mends", Kind.TEXTS, Message("Likely errors to mend"),
        Message("In our copy of the pipes. Name each as the check lists it, such as gap:12+15, or give gap, island, "
                "twice or crossing for all of that kind."), "ERROR", flag="--mend"),
    _advanced("tolerance", Kind.NUMBER, Message("Snap within (m)"),
        Message("For layers without a model: a pipe's end joins a junction or another pipe that is this near."), "M",
        least=0),
    _advanced("fields", Kind.NAMED_TEXTS, Message("Fields and units"),
        Message("Those of the layers that their names do not tell, such as pipe_id=ASSET, logger_tag=SCADA or "
                "diameter_unit=in."), "ROLE=NAME", flag="--field", names=tuple(FIELD_ROLES)),
    _advanced("meanings", Kind.NAMED_TEXTS, Message("What values mean"),
        Message("Where a status, a type or a material is misread, such as pipes.STATE:3=abandoned."),
        "LAYER.FIELD:VALUE=MEANING", flag="--meaning"),
    *(role for role in FIELD_ROLES.values() if role.parameter),
)
ASSETS = (
    _asset("loggers", Message("Loggers"), Message("Pressure loggers with their tags. Each is snapped to a junction.")),
    _asset("meters", Message("Flow meters"), Message("Flow meters with their tags. Each is snapped to a link.")),
    _asset("customers", Message("Customers"), Message("Customers, with any AMR and their billed consumption.")),
    _asset("valves", Message("Valves"), Message("Isolating valves with their status. A shut one closes its pipe.")),
    _asset("districts", Message("Districts"), Message("Polygons whose names take the place of Z1, Z2 and so on."),
        "polygon"),
    _asset("reservoirs", Message("Reservoirs"), Message("For layers without a model: sources, with their heads.")),
    _asset("tanks", Message("Tanks"), Message("For layers without a model: tanks, with their floors and levels.")),
    _asset("pumps", Message("Pumps"), Message("For layers without a model: pumps, with their lifts.")),
    _asset("prvs", Message("PRVs"), Message("For layers without a model: PRVs, with their outlet pressures.")),
)
RECORD = (
    Option("record", Kind.FILE, Message("Leak record"),
        Message("Your leaks, from suspicion to repair. A run only reads it, for its dry pipes and unrepaired leaks."),
        patterns="*.gpkg"),
)
SENSORS = (
    Option("sensors_table", Kind.FILE, Message("Sensors table"),
        Message("Ties SCADA tags to nodes and links, with their units and gauge elevations."), flag="--sensors",
        parameter="SENSORS", patterns=_TABLES, replaces=("sensors", "unpicked", "gauges", "amrs")),
    Option("sensors", Kind.SENSORS, Message("Sensors"), Message("The rows of a sensors table."), flag=None,
        parameter=None),
    Option("unpicked", Kind.SENSORS, Message("Sensors to leave out"), Message("The rows of a sensors table."),
        flag=None, parameter=None),
)
FEEDS = (
    *_feeds("pressure", Message("Pressure files"), Message("Pressures from a table"),
        Message("Pressures or heads at nodes.")),
    *_feeds("demand", Message("Customer meter (AMR) files"), Message("Customer meters from a table"),
        Message("What customers drew.")),
    *_feeds("flow", Message("Flow files"), Message("Flows from a table"), Message("Flows in pipes, pumps and valves.")),
    *_feeds("level", Message("Tank level files"), Message("Tank levels from a table"),
        Message("The depth of water in tanks.")),
    _advanced("options.files", Kind.FOR_FILE, Message("Settings for single files"),
        Message("A file's name, and one setting for that file alone, such as clock=UTC."), flag="--for-file",
        parameter="FOR_FILE"),
)
CORRECTIONS = (
    _advanced("options.date_order", Kind.CHOICE, Message("Date order"),
        Message("Whether 03/04/2024 is in April or in March."),
        choices=dict(zip((None, *DATE_ORDERS), (AS_SHOWN, *_ORDERS)))),
    _advanced("options.decimal", Kind.CHOICE, Message("Decimal mark"),
        Message("Whether 1,250 is a little over one or over a thousand."),
        choices=dict(zip((None, *DECIMAL_MARKS), (AS_SHOWN, Message("Point: 1.5"), Message("Comma: 1,5"))))),
    _advanced("options.time_zone", Kind.TEXT, Message("Time zone"),
        Message("The local clock, for files with UTC offsets or clock changes: Europe/Rome, UTC or +01:00."), "ZONE"),
    _advanced("options.sheet", Kind.TEXT, Message("Sheet"), Message("For a workbook with several sheets of readings."),
        "NAME"),
    _advanced("options.columns", Kind.NAMED_TEXTS, Message("Roles of columns"),
        Message("Where a file's columns are misread. Give a header, or #3 for the third column, and time, tag, value, "
                "unit, quality or ignore, or the unit of its values: Code=tag or Wert=bar."), "HEADER=ROLE"),
    _advanced("options.header_row", Kind.WHOLE, Message("Header row"), Message("Counted from 1."), least=1),
    _advanced("options.unit", Kind.TEXT, Message("Unit"),
        Message("Of the readings that state none, such as bar or m3/h."), "UNIT"),
    _advanced("options.clock", Kind.TEXT, Message("Clock"),
        Message("That the times are on: UTC, +01:00, Europe/Rome, or local."), "ZONE"),
    _advanced("options.good", Kind.TEXTS, Message("Good codes"),
        Message("The quality codes that mark a reading, such as 0."), "CODE"),
    _advanced("options.no_reading", Kind.TEXTS, Message("No reading"),
        Message("What a logger writes in its place, such as -1."), "NUMBER"),
)
PERIODS = (
    Option("baseline", Kind.TEXT, Message("Baseline"),
        Message("A period before the leak, such as 2024-03-04/2024-03-05. Without it, the run is a survey."),
        "START/END", replaces=("onset",)),
    Option("event", Kind.TEXT, Message("Event"),
        Message("A period with the leak. A period includes its start and not its end."), "START/END",
        replaces=("onset",)),
    Option("onset", Kind.TEXT, Message("Onset, in place of the periods"),
        Message("Its number among those that are detected in these readings, or the word last."), "N|last",
        replaces=("baseline", "event")),
)
_CAUSE = Message(
    "Each as KIND=ID, such as valve=P12, or KIND for any place. The kinds are {kinds}.", kinds=", ".join(CAUSES)
)
DECISIONS = (
    Option("settings.trusted", Kind.TEXTS, Message("Trusted sensors"),
        Message("They are kept even if they look faulty."), "TAG", "--trust"),
    Option("settings.confirmed", Kind.CAUSES, Message("Causes known to be there"), _CAUSE, "KIND[=ID]", "--confirm",
        "CONFIRM"),
    Option("settings.ruled_out", Kind.CAUSES, Message("Causes known not to be there"), _CAUSE, "KIND[=ID]",
        "--rule-out", "RULE_OUT"),
)
DRY = (
    Option("dry", Kind.TEXTS, Message("Pipes checked and found dry"), Message("The other pipes are ranked again."),
        "PIPE"),
)
METHOD = (
    _advanced("settings.estimator", Kind.CHOICE, Message("Estimator"),
        Message("How the heads between the gauges are estimated. GSI and AW-GSI interpolate along the pipes, the "
                "hydraulic fit adjusts the model, and the UKF filters correct what that leaves."),
        choices={name: Message("Hydraulic fit") if name == "hydraulic" else name.upper() for name in ESTIMATORS}),
    _advanced("settings.rank_by", Kind.CHOICE, Message("Rank pipes by"),
        Message("Signatures compare the readings with what a leak on each pipe would do, and give a probability and a "
                "size. LCSM scores where the heads fell most, and points only to a neighbourhood."),
        choices=dict(zip(RANKINGS, (Message("Leak signature"), "LCSM")))),
    _advanced("settings.max_leaks", Kind.WHOLE, Message("Most leaks"),
        Message("More than one is named only if the readings call for it."), least=1, most=10),
    _advanced("settings.iterations", Kind.WHOLE, Message("Iterations, K"),
        Message("How many times the filter corrects the heads."), least=1),
    _advanced("settings.weight_interval", Kind.WHOLE, Message("Reweigh every, K_u"),
        Message("After this many iterations, the filter weighs the pipes again."), least=1),
    _advanced("settings.process_noise", Kind.NUMBER, Message("Process noise, Q"),
        Message("Higher: the filter trusts its interpolation less."), least=0, positive=True),
    _advanced("settings.measurement_noise", Kind.NUMBER, Message("Sensor noise, R"),
        Message("Higher: the filter trusts the sensors less."), least=0, positive=True),
    _advanced("settings.as_published", Kind.SWITCH, Message("Filter as published"),
        Message("Run the paper's filter, which starts from AW-GSI's heads.")),
)
CALIBRATION = (
    Option("period", Kind.TEXT, Message("Period"),
        Message("The readings to compare the model with. Choose a time with no burst."), "START/END"),
    Option("hydrant_tests", Kind.LAYER, Message("Hydrant tests"),
        Message("A table or point layer with each test's place, start, end and flow. Each is located blind, and then "
                "fitted.")),
)
DISTRICTS = (
    Option("inflows", Kind.FILES, Message("Inflows"), Message("CSV or XLSX, in any form that readings take."),
        flag=None, parameter=None),
    Option("district_meters", Kind.FILE, Message("Districts' meters, without a network"),
        Message("For districts with several meters: a table with the columns district, meter and direction."),
        patterns=_TABLES),
)
PLACEMENT = (
    Option("count", Kind.WHOLE, Message("Number of new loggers"),
        Message("How many loggers to add. With 0, only map what the sensors can see now."), least=0, most=200),
    Option("allowed", Kind.TEXTS, Message("Nodes where a logger can go"),
        Message("Without any, it can go to any junction."), "NODE", "--allow", None, replaces=("allow_file",)),
    Option("allow_file", Kind.FILE, Message("Nodes where a logger can go"),
        Message("A table whose first column holds their IDs."), parameter=None, replaces=("allowed",)),
)
_SPREAD, _DRAWN = ("sensors_table", "sensors"), ("pipe_leaks", "node_leaks")
_UPSET = Message("Each as KIND, KIND=ID or KIND=ID@SIZE, such as valve=P12. The kinds are {kinds}.",
    kinds=", ".join(KINDS))
SIMULATION = (
    Option("simulation.gauges", Kind.WHOLE, Message("Gauges to spread"),
        Message("In place of a sensors table. Without it, the network's size decides."), least=1, replaces=_SPREAD),
    Option("simulation.amrs", Kind.WHOLE, Message("Customer meters to spread"), Message("Beside the gauges."), least=0,
        replaces=_SPREAD),
    Option("simulation.pipe_leaks", Kind.NAMED_NUMBERS, Message("Leaks on pipes"),
        Message("Each pipe with its leak in L/s, such as P83=5."), "PIPE=LPS", "--leak"),
    Option("simulation.node_leaks", Kind.NAMED_NUMBERS, Message("Leaks at junctions"),
        Message("Each junction with its leak in L/s, such as J7=4."), "NODE=LPS", "--node-leak"),
    Option("simulation.random_leaks", Kind.WHOLE, Message("Leaks to draw at random"),
        Message("They are drawn if none is named."), flag="--leaks", least=0, replaces=_DRAWN),
    _advanced("simulation.leak_lps", Kind.RANGE, Message("Sizes of random leaks"),
        Message("The least and the most, in L/s. Without them, 2 to 5% of the demand."), "MIN MAX", replaces=_DRAWN),
    Option("simulation.causes", Kind.CAUSES, Message("Other causes"), _UPSET, "KIND[=ID][@SIZE]", "--cause"),
    Option("simulation.seed", Kind.WHOLE, Message("Seed"), Message("The same seed gives the same files."), least=0),
    Option("simulation.exact", Kind.SWITCH, Message("Exact"), Message("A true model and perfect sensors."),
        replaces=("field_errors",)),
    Option("simulation.field_errors", Kind.SWITCH, Message("Errors of the field"),
        Message("Aged pipes, overstated demands, background leakage and gauges with a wrong zero."), flag="--field",
        replaces=("exact",)),
    _advanced("simulation.uncertainty", Kind.NAMED_NUMBERS, Message("Uncertainty"),
        Message("Such as pipes=0.05 or gauge_noise=0.01."), "NAME=VALUE"),
    _advanced("simulation.step", Kind.WHOLE, Message("Seconds between readings"), Message("For all sensors."), least=1),
    _advanced("simulation.days", Kind.WHOLE, Message("Days in each period"),
        Message("In the baseline, and in the event."), least=1),
    _advanced("simulation.history", Kind.NUMBER, Message("Days before the leaks start"),
        Message("Above 0, the readings are one unbroken run, in which onsets can be detected."), least=0),
)
SPOT = (
    Option("at", Kind.PLACE, Message("Where the leak is"), Message("A place on the network's map."), "X Y",
        parameter="PLACE"),
    Option("on_pipe", Kind.TEXT, Message("Or the ID of its pipe"), Message("The leak is then in its middle."), "PIPE",
        "--on"),
)
CHANGE = (
    Option("run", Kind.FILE, Message("Run to add"), Message("Its folder, or the summary.json in it."), "DIR", "--add",
        patterns="*.json"),
    Option("entry", Kind.WHOLE, Message("Entry to change"), Message("Without it, a new one."), least=1),
    Option("status", Kind.CHOICE, Message("Status"), Message("What is now known of it."),
        choices={"": Message("No change"), **STATUS_TITLES}),
    Option("date", Kind.TEXT, Message("Date"), Message("Such as 2024-03-21 or 2024-03-21T14:30. Without it, now."),
        "DATE"),
    Option("flow_lps", Kind.NUMBER, Message("Leak size (L/s)"), Message("As the crew found it."), "FLOW", "--lps",
        "FLOW", least=0),
    Option("note", Kind.TEXT, Message("Note"), Message("It is added to the entry's note."), "TEXT"),
    Option("undo", Kind.WHOLE, Message("Or a change to undo"), Message("Its number in the history."), least=1),
    Option("history", Kind.SWITCH, Message("List the history"), Message("Every change, and not only the last.")),
)
# fmt: on

# The sections of a setup file. What none of them lists is not saved under a key of its own.
SECTIONS = {
    "network": (*MODEL[:2], *(each for each in LAYERS if each.kind is not Kind.FIELD), *ASSETS, *RECORD),
    "sensors": SENSORS,
    "readings": (MODEL[2], *CORRECTIONS),
    "locate": (*PERIODS, *DECISIONS, *DRY, *METHOD),
    "calibrate": CALIBRATION,
    "detect": DISTRICTS,
    "place": PLACEMENT,
    "simulate": SIMULATION,
}
OPTIONS = {each.name: each for group in (*SECTIONS.values(), SPOT, CHANGE) for each in group}
# The options that an INP leaves no room for.
FOR_LAYERS_ALONE = ("sources", "marks", "mends", "only", "terrain", "reservoirs", "tanks", "pumps", "prvs")

_NETWORK, _READINGS = (*MODEL, *LAYERS, *ASSETS), (*FEEDS, *SENSORS, *CORRECTIONS)
JOBS = {
    "locate": (*_NETWORK, *_READINGS, *PERIODS, *DRY, *DECISIONS, *RECORD, *METHOD),
    "check": _NETWORK,
    "detect": (*_NETWORK, *_READINGS, *DISTRICTS),
    "calibrate": (*_NETWORK, *_READINGS, *CALIBRATION, *DECISIONS),
    "preview": (*FEEDS, *SECTIONS["readings"]),
    "place": (*_NETWORK, *SENSORS, *PLACEMENT),
    "isolate": (*_NETWORK, *SPOT),
    "record": (*_NETWORK, *RECORD, *CHANGE, *SPOT),
    "simulate": (*MODEL, *SENSORS, *SIMULATION),
    "import": MODEL,
    "export": (*MODEL[1:], *LAYERS, *ASSETS, *_READINGS, *CALIBRATION, *DECISIONS),
}
