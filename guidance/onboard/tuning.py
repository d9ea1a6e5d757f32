"""Every number that tunes the onboard task, with its unit and its reason.

Prices are delta-v for a metre, in units of the mean motion, as in the planner.
"""

# --- The filter ---

# Even perfect navigation has an error in mean elements, from forces that the model leaves out.
LEAST_POSITION_NOISE_M = 0.02
LEAST_VELOCITY_NOISE_M_S = 2e-5
# Forces that the filter has no state for, as a random walk of velocity. Higher harmonics add to
# it with the formation's size, and the swing of density round the orbit with the drag.
PROCESS_NOISE_M2_S3 = 5e-12
PROCESS_NOISE_PER_SIZE2_S3 = 5e-18
PROCESS_NOISE_PER_DRAG2_S = 5.0
# The harmonics also change the chief's semi-major axis, by which every element is scaled.
MISFIT_PER_SIZE2_S = 3e-14
# Above this radius, both of those terms in the size fade as this power of it, to the Moon's share.
HARMONICS_RADIUS_M, HARMONICS_FADING, MOON_SHARE = 7e6, 8, 1e-3
# Share of a burn's effect that the linear model gets wrong. It matters if a large burn is missed.
MISFIT_PER_BURN = 0.001
# Drag before any fix. Broad enough for a formation of unlike satellites at 350 km.
DRAG_PRIOR_M_S2 = 3e-6
# Drag as a random walk: 1e-8 m/s² in an orbit, and a tenth of itself. Over a longer orbit than
# this, it walks no further.
LOW_ORBIT_S = 7000.0
DRAG_WALK_M2_S5 = 2e-20
DRAG_WALK_PER_DRAG2_S = 2e-6
# Standard deviations within which an estimate of drag could be noise.
DRAG_SIGMAS = 2.0
# Shares of a burn's size. Along it the prior is broad, so that a failure is no special case.
ALONG_PRIOR = 0.5
ACROSS_PRIOR = 0.05
# Squared standard deviations past which a fix is an outlier. Wide, as the model is not exact.
OUTLIER_GATE = 400.0
# Noise passes this once in 25,000 fixes, so twice running means that a force has changed: by
# about this much if it is drag, and about this long ago.
SURPRISE_GATE = 30.0
DRAG_CHANGE_M_S2 = 1e-6
CHANGE_AGE_S = 120.0
# After so many outliers running, it is the filter that is wrong.
OUTLIERS_BEFORE_RESTART = 3
# No fix moves the chief's semi-major axis by this share or its eccentricity by this much, or puts
# a deputy so many times out of range.
MAX_AXIS_CHANGE = 0.02
MAX_ECCENTRICITY_CHANGE = 0.1
MAX_RANGES = 3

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
# One burn that gives nothing may be a lost command; a second is the thruster.
MISSES_BEFORE_DEAD = 2
# Misses running that are put down to the link. Beyond them, it is safer to assume the worst.
MAX_LOST_COMMANDS = 2
# Standard deviations by which a probe must show thrust, for a dead thruster to be taken back.
RECOVERY_SIGMAS = 3.0
# Share of the command to which the efficiency is known just after it has changed.
REVISED_SIGMA = 0.05
# A probe moves its deputy by so many fixes' noise, and at least this far: enough to measure.
PROBE_NOISES = 15.0
LEAST_PROBE_M = 1.0

# --- Margin and reserve ---

# An error goes uncorrected for about this many burn cycles: its own, and half of the next.
CYCLES_UNCORRECTED = 1.5
# Standard deviations of a pair's along-track error that the margin covers.
MARGIN_SIGMAS = 2.0
# Share of the keep-out. A wider margin would rule out most formations.
MAX_MARGIN_SHARE = 0.5
# Standard deviations of one burn's error that its deputy has room for. A flight has hundreds.
BURN_SIGMAS = 3.0
# Burns this far ahead get that room: time enough to make it at any phase of the orbit.
ROOM_AHEAD_ORBITS = 1.5
# A burn before a coast longer than this is kept so small that its error drifts this share of the
# keep-out at most. Where the target needs more, the limit is raised by this factor at a time.
LONG_COAST_ORBITS = 0.25
VERY_LONG_COAST_ORBITS = 0.45  # longer than any eclipse, where it would cost too much
TOLERABLE_DRIFT_SHARE = 0.5
IMPRUDENCE_STEP = 3.0
# The next burn may also have so many times the delta-v that would mend its deputy's plan.
ROOM_TO_MEND = 2.0
# No burn is left to mend the manoeuvre's last few. Each is kept so small that so many standard
# deviations of its error stay within this share of the keep-out, or within this distance.
UNMENDED_BURNS, UNMENDED_SIGMAS = 2, 2.0
UNMENDED_SHARE, LEAST_UNMENDED_M = 0.25, 10.0
# Times the least delta-v, which those limits may cost.
FAIR_PRUDENCE_COST = 1.3
# Keep-outs of room that a deputy gets at most: for its burns' errors, and for a lack of fixes. A
# thruster that is strong enough to make a large error is also strong enough to make room for it.
MAX_BURN_ROOM = 4.0
MAX_BLIND_ROOM = 1.0
# Standard deviations of the largest burn's error that the passive margin covers, and the most
# times the passive distance that is asked for along the track.
PASSIVE_SIGMAS = 2.0
MAX_PASSIVE_STRETCH = 2.5
# Shares of the thrust. The last burns' errors can no longer be mended, so more is held back.
LAST_BURNS_HELD_BACK = (0.4, 0.7)
# Other burns hold back so many standard deviations of thrust error, up to this share.
RESERVE_SIGMAS = 2.0
MAX_RESERVE = 0.2
# The reserve may cost this share of the delta-v, or of full thrust for so many orbits.
FAIR_RESERVE_COST = 0.03
RESERVE_SLACK_ORBITS = 1.0
# Delta-v over the mean motion. A deputy that needs less to mend its plan keeps its reserve unasked.
BEHIND_M = 1.0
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
# With less than this share of that, the target is given up for a plan that has more.
BARE_COMFORT = 0.3
# Separations closer together than this count as equal.
SAME_SEPARATION_M = 0.5
# Danger beyond this can wait for a later replan, which will know more.
SOON_ORBITS = 1.2
# A pair that is already inside its margin is left in peace for this long: no thrust could help.
GRACE_ORBITS = 0.05
# A replan verifies the stops in so many burns. Later ones will be planned and verified again.
BURNS_OF_STOPS = 2
# A dead deputy's drift is watched this far ahead: about two days, for the ground to act in.
DEAD_WATCH_ORBITS = 30
# Eclipses are found afresh this far ahead. Beyond it, the first prediction is good enough to plan.
ECLIPSE_REFRESH_ORBITS = 2.0

# --- Timing ---

# A replan gets so many times as long as the last took, or had if it was late.
ALLOWANCE_OVER_LAST = 2.0
ALLOWANCE_GROWTH = 3.0
# Share of an allowance that is kept for the next replan, since the hard ones come in runs.
ALLOWANCE_DECAY = 0.8
# Share of a cycle. Any earlier, a replan would know too little of the burn in progress.
MAX_ALLOWANCE_CYCLES = 0.6
# Share of a replan's time that goes to planning. The rest is for verifying, and for ways out.
PLANNING_SHARE = 0.8
# Longer gaps between an executive's calls are stalls, and not its frame.
MAX_FRAME_S = 60.0

# --- Holds ---

# The deadband unless one is set: so many fixes' noise, so as not to chase it, and at least this.
DEADBAND_NOISES = 15.0
LEAST_DEADBAND_M = 4.0
# A hold looks far enough ahead to thrust at every phase of the orbit, and see the drift it makes.
HOLD_HORIZON_ORBITS = 1.5
# A hold's cycle. A shorter one only adds replans; a longer cannot reach every phase of the orbit.
HOLD_CYCLE_ORBITS = (0.125, 0.3)

# --- Firings ---

# A direction is fixed in a slot, so a longer one loses much to the orbit's turning.
MAX_SLOT_ORBITS = 0.25
# An on/off fleet's own cycle, and the fewest and most burns: enough to steer by, and within the
# solvers that the wheel carries. It is taken if the schedule has one so many times as long.
OWN_CYCLE_ORBITS = 0.2
LEAST_OWN_BURNS = 12
MAX_OWN_BURNS = 96
COARSE_CYCLE_RATIO = 1.5

# --- Receivers ---

# A deputy's fix is paired with a fix of the chief within this: half the period of a slow receiver.
MAX_SKEW_S = 15.0
# A fix that is older than the estimate is carried forward to it, by no more than this.
MAX_CARRY_S = 30.0
# What the chief feels beyond J2 is measured between fixes no further apart than this. Higher
# harmonics give a tenth of the limit on it, so anything more is a bad fix.
MAX_CHIEF_GAP_S = 100.0
MAX_UNMODELLED_M_S2 = 2e-3
# The error of that measure, which grows into a fix as it is carried across the skew.
SKEW_ACCELERATION_M_S2 = 2e-5

# --- Telecommands ---

# These bound the checkpoint's size. Each is more than a week of busy operations needs.
MAX_QUEUED_TELECOMMANDS = 32
MAX_BANS = 64
REMEMBERED_TELECOMMANDS = 128
# A time further from now than this, about a year, is on another time scale.
MAX_QUEUED_S = 3.2e7
# A new plan is first given so many replans' budgets. If it is late, it starts again with more.
PROPOSAL_BUDGETS = 3.0
# A commanded manoeuvre has at least so many burns, if each can be this long: the last few only
# approach the targets, so they should have little of the work.
LEAST_LEG_BURNS = 12
LEAST_BURN_S = 10.0
# An abort takes so many times as long as its thrust alone would, since each element can only be
# changed at some phases of the orbit; and within these limits. Then it tries for longer.
ABORT_TIME_OVER_FIRING = 2.5
ABORT_ORBITS = (3.0, 20.0)
ABORT_PATIENCE = (1.0, 2.0)
# The share of an abort for which a deputy is left to drift: stopping sooner would cost more.
ABORT_DRIFT_SHARE = 0.25
# Lines tried for the e and i vectors of a refuge: one every 5°.
REFUGE_DIRECTIONS = 36
# Samples of an orbit, in finding a refuge's room: the chords between them lose a thousandth of it.
REFUGE_SAMPLES = 72
# A refuge has room for both of a pair to stray to the deadband's edge.
REFUGE_DEADBANDS = 2.0
