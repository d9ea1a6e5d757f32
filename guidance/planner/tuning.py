"""Every number that tunes the planner, with its unit and its reason.

They change how quickly a plan is found and what it costs, never what counts as safe.

Words used throughout the planner:

- The *iterate* is the plan in the making.
- The *aim* is the distance asked of a pair: the keep-out plus the margin. *Intrusion* is how far a
  close approach falls short of it.
- A *cut* is the keep-out, linearised at one close approach into a half-plane.
- A *refinement* is a damped Gauss-Newton step on the burns in use. It is far cheaper than a solve.
- A *sweep* moves each deputy in conflict once, the others held fixed. Sweeps *stall* when the
  intrusion stops falling, and a *sidestep* then passes the worst conflict on another side.
- A *start* is a plan that ignores the others. A *timing* makes one thrust early, late or half way.
- A *corridor* holds a deputy's relative e and i vectors parallel, so that it circles the chief's
  orbit and no drift along the track can bring the two together.
- A *restart* gives one deputy another start, and keeps what comes of it if that is better.
- Prices are delta-v for a metre, in units of the mean motion n: moving an element by a metre
  costs about one.
"""

import math
from dataclasses import dataclass

# What thrust costs at evenly spaced times, from the first burn to the last.
Timing = tuple[float, ...]
EARLY, LATE, MIDWAY = (1.0, 2.0), (2.0, 1.0), (2.0, 1.0, 2.0)
AT_ONCE, AT_LAST = (1.0, 6.0), (6.0, 1.0)


@dataclass(frozen=True)
class Strategy:
    """A low first penalty makes neighbours share a detour; a high one ends a stall.

    In the first `solving_sweeps`, a deputy in conflict is solved before it is refined. That
    saves little, so a strategy that `is_thrifty` does it only if the back end's solves are quick.
    The `timing` of the starts decides where the deputies meet, and so on which sides they pass.
    """

    first_penalty: float
    growth: float
    solving_sweeps: int = 1
    reverse_order: bool = False
    timing: Timing | None = None
    max_sweeps: int = 100
    max_penalty: float = 1000.0
    is_thrifty: bool = False


@dataclass(frozen=True)
class Search:
    """How hard to try. The first strategies are tried for a cheaper plan, and the rest only to
    find one at all. Likewise the rounds of restarts."""

    strategies: int
    strategies_for_cost: int
    rounds: int
    rounds_for_cost: int


# --- Solves ---

# Iterations. Ours converge in under 20, so a solve that gets this far never will.
MAX_ITERATIONS = 60
# Duality gaps. The lower bound is reported, while cuts are only linearisations.
BOUND_TOLERANCE = 1e-5
CUT_TOLERANCE = 1e-3
# Scaled miss that a softened solve may add, in getting out of the way.
MISS_ROOM = 200.0
# Share of the largest burn. An interior-point solver leaves this trace in burns that are off.
TRACE_THROTTLE = 1e-3

# --- The search ---

# Far inside the limit of 1 m: other tools' mean elements differ from ours by decimetres.
MISS_GOAL_M = 0.1
# Nonlinear flights. Each cuts the miss many times over, so more would only hide divergence.
MAX_FLIGHTS = 20
# A miss this large means that the correction diverges.
DIVERGED_M = 1e7
# The keep-out is not convex, so where the sweeps end depends on how they start.
STRATEGIES = (
    Strategy(0.04, 1.7, is_thrifty=True),
    Strategy(0.04, 1.6, timing=EARLY, reverse_order=True, is_thrifty=True),
    Strategy(0.015, 1.4, timing=LATE, is_thrifty=True),
    Strategy(0.015, 1.4, timing=MIDWAY, reverse_order=True),
    Strategy(0.005, 1.3),
    Strategy(0.1, 1.3, solving_sweeps=0),
    Strategy(1.0, 1.5, solving_sweeps=3, timing=(1.0, 1.3)),
    Strategy(5.0, 1.5, solving_sweeps=6, reverse_order=True),
)
# In a crowd each sweep is dear, and a deputy has too many conflicts for a low penalty to move it.
# Past so many deputies, the first penalty rises with this power of their number, up to a price.
CROWD_DEPUTIES = 20
CROWD_POWER = 1.5
MAX_CROWD_PENALTY = 1.0
# On the ground; for the task's first plan; and in a replan, where each strategy can take as long
# as many warm replans.
FULL_SEARCH = Search(len(STRATEGIES), 5, 8, 8)
BRIEF_SEARCH = Search(len(STRATEGIES), 3, 6, 0)
URGENT_SEARCH = Search(2, 2, 0, 0)
# Shares of the lower bound that the keep-out tends to add. Deputies and orbits mean more passes.
USUAL_GAP = 0.01
USUAL_GAP_PER_DEPUTY = 0.00125
USUAL_GAP_PER_ORBIT = 0.0005
ORBITS_WITHOUT_GAP = 10
USUAL_PASSIVE_GAP = 0.04
# Times that a plan is mended after the verifier finds a pass too close. Once is usual.
PASSIVE_WIDENINGS = 3

# A plan that costs less than this share of its bound has the bound found again, for what the
# nonlinear flight showed that its thrust must do.
UNDERCUT = 0.998

# --- Restarts ---

# For a deputy that moves alone, and for all of them afterwards. The penalty starts high enough to
# keep the sides that were chosen.
RESTART_STRATEGY = Strategy(0.1, 1.7, max_sweeps=20)
REJOIN_STRATEGY = Strategy(0.3, 1.6, solving_sweeps=0, max_sweeps=40)
# In a round, so many of the dearest deputies each try so many starts.
DEPUTIES_RESTARTED = 8
STARTS_PER_ROUND = 3
# Starts that a deputy tries with only the chief for company, unless one is cheap enough.
STARTS_ALONE = 8
# Rounds end when so many running have each saved less than this share.
FRUITLESS_ROUNDS = 3
FRUITFUL_SAVING = 0.003
# Corridors at so many angles, with the vectors parallel and opposed, are ranked without a solve.
CORRIDOR_ANGLES = 12
# Shares of the duration at which a corridor is asked for: three cuts each, which fit 16 rows.
CORRIDOR_TIMES = (0.25, 0.4, 0.55, 0.7, 0.85)
# A price, low enough that a corridor gives way where it is out of reach.
CORRIDOR_PENALTY = 1.0
# Steps that a clear deputy may take towards less delta-v, and the share worth a further step.
POLISH_STEPS = 6
POLISH_GAIN = 1e-3

# --- Sweeps ---

# Share of the aim at which a solve's price by the metre equals a refinement's by its square.
TYPICAL_DEPTH = 0.1
# Share of the keep-out. Iteration only nears its aim, so that must lie a little outside.
LEAST_MARGIN = 0.005
# A price. A higher one spoils the solver's conditioning, and moves nothing further.
MAX_SOLVE_PENALTY = 30.0
# Sweeps have stalled if so many of them leave this share of the least intrusion so far.
PATIENCE_SWEEPS = 15
PROGRESS_RATIO = 0.9
# After a stall, sweeps resume only if a flight shows this many times the intrusion that was left.
FRESH_INTRUSION_RATIO = 2.0
# A price. A refinement that costs more is using the wrong burns, and a solve should choose others.
FAIR_REFINEMENT = 2.0
# Steps in one move. Few, so that neighbours take turns; more after a solve, which leaps.
REFINEMENT_STEPS = 2
REFINEMENT_STEPS_AFTER_SOLVE = 4
# In aims. Cuts go at all near approaches, and a solver's spare rows are filled with far ones.
NEAR = 1.3
FAR = 3.0
# A move is fruitless if it leaves this share of the intrusion, though the price is this high.
FRUITLESS_RATIO = 0.8
SERIOUS_PENALTY = 1.0
# Fruitless moves of one kind before the next, dearer kind is tried.
REFINEMENTS_BEFORE_SOLVE = 2
SOLVES_BEFORE_SIDESTEP = 1
# Burns freed for a solve, beside those in use: about five orbits of a usual schedule.
BURNS_AROUND_CONFLICT = 24
# Share of the largest burn from which a burn counts as in use.
IN_USE_THROTTLE = 0.02
# Ratio of merits. A sidestep may leave a deputy this much worse off for now.
SIDESTEP_TOLERANCE = 1.1
# The golden angle, so that sidesteps never repeat a side.
SIDESTEP_TURN_RAD = math.pi * (3 - math.sqrt(5))

# --- Minimum thrust ---

# Mending a miss under this would take several whole burns.
RESTING_MISS_M = 0.5
# Solves. Each round fixes at least one burn, and few burns are ever in doubt.
MAX_FIXING_ROUNDS = 40
# Until this round, thrust may move to burns that were not in use.
OPEN_ROUNDS = 3
# Times the minimum, so that the solver's tolerance cannot leave a burn under it.
MINIMUM_OVERSHOOT = 1.002
# Scaled cost of falling short of the minimum: far above that of any burn.
MINIMUM_PENALTY = 3e3
# Fewer burns than this cannot set six elements without small ones.
BURNS_TO_STEER = 4
# Times its lower bound. A deputy whose minimum thrust costs it more is told of min_firing_s.
COSTLY_MINIMUM = 1.25

# --- Timetables ---

# The primer's grid. It loses about a thousandth of the bound between nodes.
PRIMER_NODES_PER_ORBIT = 64
# Times the stray that second differences give, for the higher terms that they leave out.
PRIMER_CAUTION = 1.1
# A slot is so many times as long as the deputy's whole delta-v would take, to leave it free.
SLOT_OVER_FIRING = 1.25
# Slots are no longer than this, as the direction is fixed in one, and no further apart.
SLOT_PITCH_ORBITS = 0.2
# Share of a solver's burns that may go to the primer's peaks. The rest are spread between them.
PEAK_SHARE_OF_SLOTS = 0.6
# Share of a slot's usual length, under which a gap is not worth one.
SLIVER_SHARE = 0.1
# Ratio of costs up to which the schedule's own burns are kept, as their spacing suits detours.
AS_CHEAP = 1.003
# The last slot costs this share more than the first, so that few of many equal slots fire.
TIE_BREAK = 0.003

# --- Replans ---

# The plan is already spread among the deputies, so the penalty starts high.
REPLAN_STRATEGY = Strategy(0.5, 1.7, solving_sweeps=0, max_sweeps=12, max_penalty=10.0)
# Share of the thrust within which a softened target is set, to leave refinements some room.
SOFTENED_THRUST = 0.97
# Rounds of softened solves. Two or three are usual.
SOFT_ROUNDS = 8
# A price, and its growth each round. A metre of separation is worth far more than one of miss.
SOFT_PENALTY = 10.0
SOFT_PENALTY_GROWTH = 1.5
# In aims. A softened solve can move far, so distant approaches get cuts too.
SOFT_WATCH = 3.0
# Delta-v over the mean motion. A smaller change to a plan is not worth choosing its burns afresh.
# A solve saves about half a per cent over a flight, so a replan in a hurry makes few.
WORTH_A_SOLVE_M = 0.01
WORTH_A_HURRIED_SOLVE_M = 3.0
# A demand that moves by less than this is not solved again.
SETTLED_M = 0.1

# --- Station keeping ---

# A plan is kept while it stays in the deadband this long: time to thrust at any phase of the orbit.
DEADBAND_WATCH_ORBITS = 1.0
# Share of the deadband within which a new plan stays, so that errors do not soon need another.
BAND_SHARE = 0.4
# Cycles before the last that have a band along the track, and the first few for eccentricity too.
# With the other bands and the keep-out's cuts, they fit the largest solver's 64 rows.
BANDS_ON_THE_WAY = 6
ECCENTRICITY_BANDS = 3
KEEP_OUT_SHARE_OF_CUTS = 0.2
# Share of the price of a final miss that a metre outside any other band costs.
BAND_WEIGHT = 0.1
# In a hold the end keeps receding, and a correction that is not hurried never comes.
HOLD_TIMING = (1.0, 1.1)

# --- Advice and trades ---

# Shares of the thrust. Advice leaves some for nonlinear correction, and for the LP's smaller set.
USABLE_THRUST = 0.97
USABLE_LP_THRUST = 0.88
# Deputies given a line of advice each. Each line costs a search, and few are read.
DEPUTIES_DETAILED = 4
# Reweighted least squares, which converges only linearly, finds the thrust that a target needs.
REWEIGHTINGS = 60
# Burns in the longest schedule that advice considers, to keep it within seconds.
MAX_BURNS_TRIED = 20_000
# Durations in a trade, and the share to which its shortest is found. Each costs a plan.
TRADE_POINTS = 8
TRADE_PRECISION = 0.01
# Shares of the scenario's passive keep-out that a trade tries.
TRADE_PASSIVE_SHARES = (0.0, 0.5, 1.0, 1.5, 2.0)
