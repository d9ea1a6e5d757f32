/* Every threshold of the structured solver. */
#ifndef FG_TUNING_H
#define FG_TUNING_H

/* The rows have to hold far more tightly than the cost has to be least. */
#define LOOSEST_RESIDUAL 1e-7
/* What FG_INACCURATE promises, of both the gap and the residuals. */
#define INACCURATE_TOLERANCE 1e-4
/* Iterations without progress after which such a point is given as the answer. */
#define PATIENCE 4

/* Shares of the way to the edge of the cones that a step may go: the further the predictor got,
 * the bolder. */
#define TIMID_STEP_SHARE 0.9
#define BOLD_STEP_SHARE 0.999
/* No step aims under this share of the gap that is asked for: that would only cost accuracy. */
#define LEAST_AIM 0.05
/* A shorter step, both primal and dual, means that rounding has taken over. */
#define LEAST_STEP 1e-10

/* A terminal row is redundant if the others leave of it under this share of the largest entry. */
#define RANK_TOLERANCE 1e-11
/* Share of its diagonal entry, under which a pivot is only rounding. */
#define LEAST_PIVOT 1e-14
/* A proof of infeasibility must win by this share, so that rounding cannot fake one. */
#define PROOF_MARGIN 1e-10

/* The first throttle, over its controls' norm. No polyhedron's gauge is as much as this. */
#define START_THROTTLE 2.0
/* The first price of a burn, over its primer's norm, at least. */
#define START_PRICE 1.5
/* The most of its limit that a burn starts with. */
#define START_SHARE 0.5
/* Room at the start inside each cone and each cut, in typical throttles. */
#define START_ROOM 0.5
/* The typical throttle when nothing asks for thrust. */
#define LEAST_THROTTLE 1e-3

#endif
