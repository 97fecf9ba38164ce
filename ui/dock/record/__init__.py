"""The leak record: its `page` in the dock with its `columns` and `history`, and its `layer` on the map."""
