"""VTK's datasets and tables as filters see them."""
