"""What moved the readings: causes that compete on evidence. docs/method.md derives the equations that the code cites.

Each of the `kinds` offers `candidates`. Their `signatures` are weighed against the `null_model` of ordinary change. The
`search` looks for the best set of causes in one linearisation, and `diagnosis` fits the model again until that set
stays. `conclusion` names the causes, and `ranking` orders the pipes.
"""
