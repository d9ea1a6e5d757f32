"""The joint formulations of Mahfouz et al., under their sequential convex programming."""
