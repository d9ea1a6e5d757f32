"""What the planner accepts. docs/benchmarks.md gives the measurements behind the range."""

MAX_DEPUTIES = 200
MAX_BURNS = 1000
MAX_DURATION_ORBITS = 300.0
MAX_WINDOWS = 10_000
MAX_THREADS = 256
MAX_NAME_LENGTH = 200
DEFAULT_DIRECTIONS = 12
MIN_DIRECTIONS = 5
MAX_DIRECTIONS = 64

MIN_PERIGEE_ALTITUDE_M = 150e3
MAX_SEMI_MAJOR_AXIS_M = 50_000e3
# A deputy's may be lower than the chief's, by as much as its relative elements allow near it.
MIN_DEPUTY_PERIGEE_ALTITUDE_M = 50e3
MAX_ECCENTRICITY = 0.85
# Up to here, a schedule's burns and the search for eclipses are evenly spaced in time.
NEAR_CIRCULAR_ECCENTRICITY = 0.05
# A chief that is nearer to the equator has its ROE in a turned frame.
EQUATORIAL_TILT_DEG = 3.0
MAX_ROE_M = 100e3
# δλ may be larger: along the orbit, the elements follow its curve.
MAX_ALONG_TRACK_M = 1000e3
ROE_LIMITS_M = (MAX_ROE_M, MAX_ALONG_TRACK_M, MAX_ROE_M, MAX_ROE_M, MAX_ROE_M, MAX_ROE_M)
MAX_KEEP_OUT_M = 30e3
MAX_PASSIVE_ORBITS = 50.0
MAX_FIRING_S = 86_400.0
MIN_ACCELERATION_M_S2 = 1e-12
MAX_ACCELERATION_M_S2 = 10.0
MAX_DRAG_M_S2 = 1e-3

# Part of the meaning of `safe`.
FINAL_ERROR_LIMIT_M = 1.0
# A share of the thrust, and a time. They allow for decimal rounding, and for nothing physical.
ROUNDING, ROUNDING_S = 1e-9, 1e-6
