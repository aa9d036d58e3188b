"""What every filter stands on: parameters, datasets, realizations and MPI."""
