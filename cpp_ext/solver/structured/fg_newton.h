/* Newton's step. Burns and slacks are eliminated, which leaves one small dense system for the
 * rows' multipliers: rows x compliance x rows', plus each cut's own give on the diagonal. */
#ifndef FG_NEWTON_H
#define FG_NEWTON_H

#include "fg_cones.h"
#include "fg_faces.h"

typedef struct {
    double primal, dual;
} lengths;

static inline axes complied(const burn_group* burn, axes a) {
    const axes step = {burn->rr * a.r + burn->rt * a.t + burn->rn * a.n,
                       burn->rt * a.r + burn->tt * a.t + burn->tn * a.n,
                       burn->rn * a.r + burn->tn * a.t + burn->nn * a.n};
    return step;
}

static void form_row(const state* s, size_t row) {
    const size_t extent = s->extents[row], groups = groups_of(extent / FG_AXES);
    for (size_t group = 0u; group < groups && group < s->burn_groups; ++group) {
        const axes entries = load_axes(row_of(s->rows, row), group);
        store_axes(s->columns, group, complied(&s->burn[group], entries));
    }
    multiply(rows_of(s->rows, row, s->rows.rows - row), s->columns, extent,
             &row_of(s->normal, row)[row]);
}

static void factorise_system(const state* s) {
    for (size_t row = 0u; row < s->rows.rows; ++row) {
        form_row(s, row);
    }
    for (size_t index = 0u; index < s->cuts; ++index) {
        const cut_group* cut = &s->cut[index / LANES];
        const lanes give = ratio_of(&cut->surplus) + ratio_of(&cut->shortfall);
        row_of(s->normal, s->rank + index)[s->rank + index] += lane_of(give, index);
    }
    factorise(s->normal, s->inverse_pivots, s->row_steps);
}

/* Leaves in `row_steps` what each row would still lack after a step that kept the multipliers. */
static void aim(const state* s, double target) {
    for (size_t group = 0u; group < s->burn_groups; ++group) {
        store_axes(s->columns, group,
                   s->faces == 0u ? aim_cone(&s->burn[group], &s->cone[group], target)
                                  : aim_faces(s, group, target));
    }
    multiply(s->rows, s->columns, s->rows.width, s->row_steps);
    for (size_t row = 0u; row < s->rows.rows; ++row) {
        s->row_steps[row] = s->residuals[row] - s->row_steps[row];
    }
    for (size_t group = 0u; group < s->cut_groups; ++group) {
        cut_group* cut = &s->cut[group];
        double* lack = &s->row_steps[s->rank + group * LANES];
        const lanes surplus = aim_pair(&cut->surplus, target, cut->is_live);
        const lanes shortfall = aim_pair(&cut->shortfall, target, cut->is_live);
        store(lack, cut->is_live * (load(lack) + surplus - shortfall));
    }
}

/* Completes every step from the multipliers'. */
static crowding direct(const state* s) {
    crowding worst = {all(0.0), all(0.0)};
    multiply_transposed(s->rows, s->row_steps, s->columns);
    for (size_t group = 0u; group < s->burn_groups; ++group) {
        s->burn[group].primer_step = load_axes(s->columns, group);
        if (s->faces == 0u) {
            direct_cone(&s->burn[group], &s->cone[group], &worst);
        } else {
            direct_faces(s, group, &worst);
        }
    }
    for (size_t group = 0u; group < s->cut_groups; ++group) {
        const lanes step = load(&s->row_steps[s->rank + group * LANES]);
        direct_pair(&s->cut[group].surplus, step, &worst.dual, &worst.primal);
        direct_pair(&s->cut[group].shortfall, -step, &worst.dual, &worst.primal);
    }
    return worst;
}

/* Finds the step to products of `target`. Gives how much of it goes `share` of the way to the edge
 * of the cones. */
static lengths find_step(const state* s, double target, double share) {
    aim(s, target);
    substitute(s->normal, s->inverse_pivots, s->row_steps);
    const crowding worst = direct(s);
    const double primal = largest(worst.primal), dual = largest(worst.dual);
    const lengths allowed = {primal > share ? share / primal : 1.0,
                             dual > share ? share / dual : 1.0};
    return allowed;
}

static void advance(const state* s, lengths by) {
    for (size_t group = 0u; group < s->burn_groups; ++group) {
        burn_group* burn = &s->burn[group];
        burn->thrust.head += by.primal * burn->thrust_step.head;
        burn->thrust.tail = plus(burn->thrust.tail, all(by.primal), burn->thrust_step.tail);
        burn->primer = plus(burn->primer, all(by.dual), burn->primer_step);
        if (s->faces == 0u) {
            advance_pair(&s->cone[group].limit, by.dual, by.primal);
        }
    }
    for (size_t index = 0u; index < s->burn_groups * s->faces; ++index) {
        advance_pair(&s->face_pairs[index], by.primal, by.dual);
    }
    for (size_t group = 0u; group < s->cut_groups; ++group) {
        advance_pair(&s->cut[group].surplus, by.dual, by.primal);
        advance_pair(&s->cut[group].shortfall, by.dual, by.primal);
    }
    add_scaled(s->multipliers, by.dual, s->row_steps, s->normal.width);
}

#endif
