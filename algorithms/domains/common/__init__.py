"""What the domain methods share: samples, signed distances, hierarchies and boundaries."""
