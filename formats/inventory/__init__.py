"""A network from a utility's inventory of pipes, with no INP file.

`build` takes the steps in order: `pipe_fields`, the `graph` of the lines, `equipment`, the `flaws` of the drawing, and
the `assembly`, with `guesses` for what is missing. `supply` finishes it, once the shut valves are known.
"""
