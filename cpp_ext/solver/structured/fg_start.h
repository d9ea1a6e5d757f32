/* The first point: inside every cone, at the problem's own scale, and nearly centred. */
#ifndef FG_START_H
#define FG_START_H

#include "fg_cones.h"
#include "fg_faces.h"
#include "fg_rows.h"

/* The root mean square throttle that the terminal rows, or else the hardest cut, would take. */
static double typical_throttle(const state* s) {
    double squares = 0.0;
    for (size_t row = 0u; row < s->rank; ++row) {
        squares += s->bounds[row] * s->bounds[row];
    }
    for (size_t row = s->rank; row < s->rows.rows; ++row) {
        const double length = length_of(s, row);
        const double distance =
            length > 0.0 && s->bounds[row] > 0.0 ? s->bounds[row] / length : 0.0;
        squares = distance * distance > squares ? distance * distance : squares;
    }
    const double typical = sqrt(squares / (double)s->burns);
    return typical > LEAST_THROTTLE ? typical : LEAST_THROTTLE;
}

/* The least-squares controls, cut back to well within the limits. Gives the mean cost of a burn. */
static double start_thrust(const state* s, const fg_problem* problem, double typical) {
    tally cost = no_tally();
    multiply_transposed(rows_of(s->rows, 0u, s->rank), s->bounds, s->columns);
    for (size_t group = 0u; group < s->burn_groups; ++group) {
        burn_group* burn = &s->burn[group];
        burn->is_live = live_lanes(s->burns, group);
        burn->cost = gather(problem->burn_cost, s->burns, group, 1.0);
        burn->limit = gather(problem->burn_limit, s->burns, group, 1.0);
        const axes controls = load_axes(s->columns, group);
        const lanes wanted =
            START_THROTTLE * root(inner(controls, controls)) + START_ROOM * typical;
        burn->thrust.head = smaller(wanted, START_SHARE * burn->limit);
        burn->thrust.tail = times(burn->thrust.head / wanted, controls);
        store_axes(s->columns, group, burn->thrust.tail);
        add(&cost, group, burn->is_live * burn->cost * burn->thrust.head);
    }
    return total(&cost) / (double)s->burns;
}

/* Each cut starts with slack for its breach, and about the room that the throttles could give. */
static void start_cuts(const state* s, const fg_problem* problem, double throttle, double gap) {
    multiply(s->rows, s->columns, s->rows.width, s->residuals);
    for (size_t row = s->rank; row < s->rows.rows; ++row) {
        s->row_steps[row] = START_ROOM * throttle * (length_of(s, row) + LEAST_THROTTLE);
    }
    for (size_t group = 0u; group < s->cut_groups; ++group) {
        cut_group* cut = &s->cut[group];
        const size_t row = s->rank + group * LANES;
        cut->is_live = live_lanes(s->cuts, group);
        cut->penalty = gather(problem->cut_penalty, s->cuts, group, 1.0);
        const lanes margin = load(&s->residuals[row]) - load(&s->bounds[row]);
        const lanes room = gather(&s->row_steps[s->rank], s->cuts, group, 1.0);
        const lanes multiplier = smaller(gap / (magnitude(margin) + room), 0.5 * cut->penalty);
        const lanes unused = cut->penalty - multiplier;
        start_pair(&cut->surplus, multiplier, gap / multiplier);
        start_pair(&cut->shortfall, unused, gap / unused + larger(-margin, all(0.0)));
        store(&s->multipliers[row], cut->is_live * multiplier);
    }
}

/* The limit's multiplier makes up whatever the cost lacks to cover the primer. */
static void start_duals(const state* s, double gap) {
    multiply_transposed(s->rows, s->multipliers, s->columns);
    for (size_t group = 0u; group < s->burn_groups; ++group) {
        burn_group* burn = &s->burn[group];
        burn->primer = load_axes(s->columns, group);
        const lanes lack = START_PRICE * root(inner(burn->primer, burn->primer)) - burn->cost;
        const lanes multiplier = larger(gap / (burn->limit - burn->thrust.head), lack);
        if (s->faces == 0u) {
            start_cone(&s->cone[group], burn, multiplier);
        } else {
            start_faces(s, group, multiplier);
        }
    }
}

static void start(const state* s, const fg_problem* problem) {
    const double typical = typical_throttle(s);
    const double gap = start_thrust(s, problem, typical);
    start_cuts(s, problem, typical, gap);
    start_duals(s, gap);
}

#endif
