"""The dock. Steps edit `Inputs`; `Session` loads them and runs in the background; steps show what it holds."""
