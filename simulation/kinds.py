"""The causes that can be simulated besides leaks. It imports nothing, so that the command's help can list them."""

from ..errors import Message

# Each with what its place must be.
KINDS = {
    "valve": Message("a pipe"),  # it is shut between the periods, or a closed one opened
    "shut": Message("a pipe"),  # it is shut all along, or a closed one open
    "repair": Message("a pipe"),  # it leaks in the baseline alone
    "draw": Message("a junction"),  # it draws more for some hours of the event
    "source": Message("a reservoir or a PRV"),  # it is lower in the event
    "setback": Message("a reservoir or a PRV"),  # it is lower at night
    "modulated": Message("a reservoir or a PRV"),  # it is lower when the demand is
    "clock": Message("a gauge's node"),  # its clock is late
    "misplaced": Message("a gauge's node"),  # it is two or three pipes from there
    "shifted": Message("a gauge's node"),  # it reads lower in the event
    "reversed": Message("a flow meter's link"),  # it faces the other way
}
