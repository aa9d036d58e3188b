"""Steps that put variography, anisotropy and kriging together."""
