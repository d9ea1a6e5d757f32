"""Every number that tunes the onboard task, with its unit and its reason.

Prices are delta-v for a metre, in units of the mean motion, as in the planner.
"""

# --- The filter ---

# Even perfect navigation has an error in mean elements, from forces that the model leaves out.
LEAST_POSITION_NOISE_M = 0.02
LEAST_VELOCITY_NOISE_M_S = 2e-5
# Forces that the filter has no state for, as a random walk of velocity.
PROCESS_NOISE_M2_S3 = 3e-11
# Shares of a burn's size. Along it the prior is broad, so that a failure is no special case.
ALONG_PRIOR = 0.5
ACROSS_PRIOR = 0.05
# Squared standard deviations past which a fix is an outlier. Wide, as the model is not exact.
OUTLIER_GATE = 400.0
# After so many outliers running, it is the filter that is wrong.
OUTLIERS_BEFORE_RESTART = 3
# No fix moves the chief's semi-major axis by this share, or a deputy so many times out of range.
MAX_AXIS_CHANGE = 0.02
MAX_RANGES = 10

# --- Thrusters ---

# Shares of the command. A burn says nothing unless its delivery is known this well.
USEFUL_SIGMA = 0.1
# Pointing and unmodelled forces keep any one burn from being more exact than this share.
LEAST_SIGMA = 0.003
# A fault is a delivery this share from what was expected, beyond so many standard deviations.
FAULT_SHARE = 0.1
FAULT_SIGMAS = 4.0
# A thruster that gives less than this share cannot be told from a dead one.
DEAD_EFFICIENCY = 0.15

# --- Margin and reserve ---

# An error goes uncorrected for about this many burn cycles: its own, and half of the next.
CYCLES_UNCORRECTED = 1.5
# Standard deviations of a pair's along-track error that the margin covers.
MARGIN_SIGMAS = 2.0
# Share of the keep-out. A wider margin would rule out most formations.
MAX_MARGIN_SHARE = 0.5
# Shares of the thrust. The last burns' errors can no longer be mended, so more is held back.
LAST_BURNS_HELD_BACK = (0.4, 0.7)
# Other burns hold back so many standard deviations of thrust error, up to this share.
RESERVE_SIGMAS = 2.0
MAX_RESERVE = 0.2
# The reserve may cost this share of the delta-v, or of full thrust for so many orbits.
FAIR_RESERVE_COST = 0.03
RESERVE_SLACK_ORBITS = 1.0
# Share of the full reserve that is given up at a time. Each step costs a solve.
RESERVE_STEP = 0.25

# --- Replans ---

# With no more burns than this, six elements cannot be met at a fair price.
FEW_BURNS = 3
# Prices of a metre of miss: when a target is softened, and when it is given up.
SOFT_WEIGHT = 3.0
SEPARATION_WEIGHT = 0.02
# A plan that keeps this share of the margin needs no second opinion.
COMFORTABLE_MARGIN = 0.3
# Separations closer together than this count as equal.
SAME_SEPARATION_M = 0.5
# Danger beyond this can wait for a later replan, which will know more.
SOON_ORBITS = 1.2
# A pair that is already inside its margin is left in peace for this long: no thrust could help.
GRACE_ORBITS = 0.05

# --- Holds ---

# A hold looks far enough ahead to thrust at every phase of the orbit.
HOLD_HORIZON_ORBITS = 1.2
# Long enough to be cheap to command, and short enough to lose little to the orbit's turning.
HOLD_BURN_ORBITS = 0.2
