"""Multiple-point simulation of categories: SNESIM, and ContactSim on top of it."""
