"""What is believed before any reading: every prior of the fit and of the causes, with its unit and its reason.

Odds are against there being no such cause, in one run. A "share" is a fraction of the thing itself, and a "log" is
the logarithm of a factor on it.
"""

from __future__ import annotations

import numpy as np

from .distributions import Size, Variance

SHARED, PASSING, FIXED = True, False, np.inf

# The ordinary errors of the model and the sensors: the terms of the fit. The readings correct each that is not FIXED.
ERRORS = {
    "rounding": Variance(1.0, PASSING, FIXED),  # times the rounding error, which the readings' last digit gives
    "gauge": Variance(0.01, PASSING, column_dof=10),  # m: a logger's noise. Loggers are much alike.
    "meter": Variance(0.01, PASSING, column_dof=10),  # share: a flow meter's noise
    "offset": Variance(0.1, SHARED, column_dof=3, start=0.5),  # m: a levelled gauge's elevation. Some are far worse.
    "meter gain": Variance(0.01, SHARED, column_dof=3, most=0.1),  # share: a meter's accuracy class
    "drift": Variance(0.002, SHARED, column_dof=1),  # m between the periods: a gauge's zero hardly moves in days
    "meter drift": Variance(0.002, SHARED, column_dof=1, pooled=False),  # share between the periods, likewise
    "rough": Variance(1.0, PASSING, column_dof=10),  # times ROUGH_GAUGE and ROUGH_METER
    "level": Variance(0.5, SHARED, FIXED),  # log of all demand: a model may be of the peak day, or years old
    "daily pattern": Variance(0.3, SHARED),  # log at each time of day: many models have no pattern
    "event's level": Variance(0.04, SHARED, dof=2),  # log: weather and the day of the week move a day's total
    "event's pattern": Variance(0.01, SHARED),  # log, in each of three harmonics: a day's shape moves less
    "passing level": Variance(0.03, PASSING),  # log: the scatter of a district's inflow about its pattern
    "class": Variance(0.1, SHARED, most=1.0),  # log of a zone's or a pattern's demand: billing gives it fairly well
    "event's class": Variance(0.02, SHARED, most=0.3),  # log: classes mostly rise and fall together
    "passing class": Variance(0.02, PASSING, column_dof=4),  # log, likewise
    "boundary": Variance(1.0, SHARED, column_dof=2, pooled=False),  # times `Boundaries.lasting`, from below
    "unread level": Variance(1.0, SHARED, FIXED),  # times `Boundaries.changing`: a tank differs from day to day
    "follows flow": Variance(0.03, SHARED, column_dof=0.3, pooled=False),  # times `lasting`: none, but for a few
    "timetable": Variance(0.01, SHARED, dof=0.3, start=1.0),  # m at each time of day: likewise
    "passing boundary": Variance(1.0, PASSING, column_dof=1, pooled=False),  # times `Boundaries.passing`
    "switched flow": Variance(1.0, PASSING, column_dof=0.1, pooled=False),  # times an unmetered link's usual flow
    "demand": Variance(0.05, PASSING, most=1.5),  # share of a node's demand, where many customers are averaged
    "pulses": Variance(0.05, PASSING),  # the same in all, but growing as the root of demand, as taps do
    "scatter": Variance(0.02, PASSING),  # the same in all, evenly along the pipes: use that the model has nowhere
    "AMR rounding": Variance(1.0, PASSING, FIXED),  # times the AMRs' rounding error
    "disturbance": Variance(1.0, PASSING, FIXED),  # times a pattern that was learned with its size
    "resistance": Variance(0.2, SHARED, most=0.5),  # log of one pipe's loss: a tenth of a Hazen-Williams C
    "guesses": Variance(1.0, SHARED, FIXED),  # times `Network.loss_sd`: a bore or material that no layer gave
    "all pipes": Variance(0.5, SHARED, FIXED),  # log: measured districts lose up to three times their model's head
    "bore": Variance(0.1, SHARED, start=0.2, most=0.7),  # log: pipes of one bore age together
    "material": Variance(0.1, SHARED, start=0.2, most=0.7),  # log: so do those of one roughness
    "area": Variance(0.1, SHARED, most=0.7),  # log: and those laid in one place
    "share": Variance(0.1, SHARED, most=1.5),  # share of a node's demand: customers are put at the wrong nodes
    "old leaks": Variance(0.2, SHARED, most=1.0, positive=True),  # share of all demand, on top: most networks lose that
    "leakage": Variance(0.1, SHARED, most=0.3),  # share of all demand that leaves along the pipes, and not at customers
    "uneven leakage": Variance(0.005, SHARED, most=0.2),  # share of all demand, in random pieces
    "local pattern": Variance(0.02, SHARED, column_dof=2, most=1.0),  # share: a neighbourhood's own daily pattern
    "runs": Variance(0.02, SHARED, column_dof=2, most=1.0),  # share: its demand is high or low for some hours
    "runs all over": Variance(0.002, SHARED),  # share of all demand, likewise
    "habits": Variance(0.02, SHARED, most=0.5),  # share of a node's demand, between the periods
    "background": Variance(3e-4, SHARED, start=1e-3),  # m³/s in all: small leaks that begin between the periods
    "causes": Variance(10.0, SHARED, FIXED),  # times a fitted cause's size, which leaves that free
    "signature": Variance(
        0.03, SHARED, most=0.3
    ),  # share of a new outflow's effect on a gauge: a fitted model errs too
    "exponent": Variance(0.35, SHARED, FIXED),  # about LEAK_EXPONENT: a split in plastic opens with the pressure
}
# How those change in some runs.
WHILE_STIFF = {"resistance": {"most": 0.3}, "area": {"most": 0.2}, "share": {"most": 0.4}}  # or they hide a valve
WITHOUT_DEMANDS = {"level": {"typical": 2.0}, "class": {"typical": 0.5}, "share": {"typical": 1.0, "most": 1.5}}
WITHOUT_METERS = {"all pipes": {"typical": 0.1}}  # rougher pipes then look like more demand, which is likelier
IN_A_SURVEY = {"uneven leakage": {"most": 0.005}}  # or it would take up the leaks that are sought
ROUGH_GAUGE, ROUGH_METER = 0.5, 0.05  # m and share: what the pipes and demands, unfitted, add to a sensor's error
LEAK_EXPONENT = 0.5  # the power of the pressure that the flow through a rigid hole follows

# How well the boundaries are known, as standard deviations.
READ_HEAD, UNREAD_HEAD = 0.05, 0.3  # m: a level sensor's datum, and a head that only the model gives
PRESSURE_SETTING = 0.3  # m: a PRV is set by a dial gauge
FLOW_SETTING, PUMP_LIFT = 0.1, 0.05  # shares: a valve's setting is nominal, and a pump wears
THROTTLED_LOSS = 0.7  # log: half a turn of a part-shut valve doubles its loss
STEADINESS = 30.0  # how many times smaller a link's error is from one instant to the next than its lasting one

# The null model: how two ordinary days differ. For each source of change, a grid of standard deviations, and the
# probability that it is the chief one. Each grid runs from what no sensor sees to what none could miss.
CHANGES = {
    "background": (3e-5 * 2.5 ** np.arange(10), 0.2),  # m³/s over the whole network
    "habits": (0.005 * 2.5 ** np.arange(6), 0.1),  # share of each node's demand
    "drift": (0.001 * 2.5 ** np.arange(6), 0.1),  # m at each gauge
    "as fitted": (2.0 ** np.arange(-2, 3), 0.1),  # times the mixture of those three that the fit found
    "runs": (np.array([0.5, 1.0]), 0.2),  # times what the runs of demand within the periods add to their means
}
USUAL_BACKGROUND = 0.01  # share of all demand: scattered changes larger than this are ever less likely than one leak
CHANGES_DOF = 1.0  # how many pairs of ordinary days those probabilities are worth

# The odds on each kind of cause.
LEAK = 0.3  # the analyst suspects one, and is often wrong
REPAIR = 0.03  # a utility knows of its repairs, and seldom picks periods on either side of one
DRAW = 0.1  # in each period: hydrants and customers with no meter are used on some days
VALVE_IN_EVENT, VALVE_IN_BASELINE = 0.08, 0.02  # the model is likelier to match the earlier period
UNKNOWN_TO_MODEL = 1.0  # for a lasting fault of the network: most districts have one that nobody knows of
SOURCE = 0.003  # at each boundary: a setting is changed about once a year
TIMETABLE = 0.1  # that a district has one which its model lacks
SHIFT = 0.003  # that one sensor steps between the periods, about once a year; and again that it does within one
CLOCK = {15: 3e-4, 30: 3e-4, 60: 5e-3, 120: 5e-4}  # for one logger, by minutes either way: most err by summer time
MISPLACED = 0.02  # for each gauge: hydrants are mistaken for their neighbours
REVERSED = 0.02  # for each meter: a model's links are drawn either way
ANOTHER_RARE, ANOTHER_OPERATION = 0.2, 0.3  # factors for each further one: leaks come singly, works in a few

# Where a cause is, as shares of its odds.
BY_LENGTH = 0.5  # half of all leaks are along the barrel; the rest are at fittings, of which each pipe has some
AT_JOINT = 0.1  # that a pipe's leak is right at one given end
CLOSED_LINKS = 0.2  # of a valve's: the model's closed links are few, and crews do open them
MAPPED_VALVES = 0.9  # of a valve's: the utility's map has most of those that can be turned

# How large a cause is.
OUTFLOW = Size((1e-3, 5e-3, 25e-3, 125e-3), (0.25, 0.4, 0.25, 0.1), positive=True)  # m³/s: near log-uniform, to 200 L/s
SENSOR_STEP = Size((0.1, 0.5, 3.0), (0.3, 0.4, 0.3))  # m, or share of a flow: from a knock to another hydrant
SOURCE_STEP = Size((0.5, 2.0, 10.0), (0.3, 0.4, 0.3))  # times `Boundaries.lasting`: from a slip to a new setting
OUTAGE = Size((0.3,), mean=1.0, least=0.25)  # times the linear estimate of shutting a link, which is that rough
OPENING = Size((0.2, 1.0, 3.0), (0.3, 0.4, 0.3), positive=True, least=0.02)  # times a guess at an opened link's flow
SOLVED = Size((0.1,), mean=1.0, least=0.4)  # times an effect that was solved exactly, in a model that is a little wrong
CERTAIN = Size((1e-6,), mean=1.0)  # times an effect that the readings themselves give

NIGHT_USE = (0.2, 0.5)  # share of customers' mean use: from homes alone to a town with industry
