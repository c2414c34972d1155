"""How a train moves: least-energy driving, and the published three-phase model."""
