"""How each run is driven, and the energy that it takes."""
