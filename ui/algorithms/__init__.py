"""The Processing provider. Its modules import nothing heavy, so that it loads before the dependencies are there."""
