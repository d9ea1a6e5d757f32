/* How near a point is to the optimum, or to a proof that there is none. */
#ifndef FG_PROGRESS_H
#define FG_PROGRESS_H

#include "fg_cones.h"
#include "fg_faces.h"

typedef struct {
    double cost;
    double mean_product; /* of a slack and its multiplier */
    double gap;          /* absolute, or relative if the cost is over 1 */
    double residual;     /* the worst, primal or dual, in the same way */
} progress;

static void survey_burns(const state* s, survey* found) {
    for (size_t group = 0u; group < s->burn_groups; ++group) {
        burn_group* burn = &s->burn[group];
        const lanes gap = s->faces == 0u ? scale_cone(burn, &s->cone[group])
                                         : scale_faces(s, group, &found->dual_residual);
        add(&found->gap, group, burn->is_live * gap);
        add(&found->cost, group, burn->is_live * burn->cost * burn->thrust.head);
        store_axes(s->columns, group, burn->thrust.tail);
    }
}

static void survey_rows(const state* s, survey* found) {
    multiply(s->rows, s->columns, s->rows.width, s->residuals);
    for (size_t row = 0u; row < s->rows.rows; ++row) {
        s->residuals[row] = s->bounds[row] - s->residuals[row];
    }
    for (size_t group = 0u; group < s->cut_groups; ++group) {
        const cut_group* cut = &s->cut[group];
        double* residual = &s->residuals[s->rank + group * LANES];
        const lanes slack = cut->shortfall.follower - cut->surplus.follower;
        const lanes gap = product_of(&cut->surplus) + product_of(&cut->shortfall);
        store(residual, cut->is_live * (load(residual) - slack));
        add(&found->gap, group, cut->is_live * gap);
        add(&found->cost, group, cut->is_live * cut->penalty * cut->shortfall.follower);
    }
}

/* Also sets each burn's scaling and each row's residual, for the next step. */
static progress measure(const state* s) {
    survey found = {no_tally(), no_tally(), all(0.0)};
    survey_burns(s, &found);
    survey_rows(s, &found);
    const size_t products = s->burns * (s->faces > 0u ? s->faces : 2u) + 2u * s->cuts;
    progress now = {total(&found.cost), total(&found.gap) / (double)products, total(&found.gap),
                    largest(found.dual_residual)};
    for (size_t row = 0u; row < s->rows.rows; ++row) {
        const double residual = fabs(s->residuals[row]) / (1.0 + fabs(s->bounds[row]));
        now.residual = residual > now.residual ? residual : now.residual;
        now.gap += fabs(s->residuals[row] * s->multipliers[row]);
    }
    now.gap /= now.cost > 1.0 ? now.cost : 1.0;
    return now;
}

/* Farkas's lemma. If the target is out of reach, the terminal multipliers y grow along a proof:
 * no controls within the limits make y . (rows u) as large as y . target. Cuts can always give. */
static int proves_infeasible(const state* s) {
    double wanted = 0.0, rounding = 0.0;
    for (size_t row = 0u; row < s->rank; ++row) {
        wanted += s->multipliers[row] * s->bounds[row];
        rounding += PROOF_MARGIN * fabs(s->multipliers[row] * s->bounds[row]);
    }
    tally reach = no_tally();
    multiply_transposed(rows_of(s->rows, 0u, s->rank), s->multipliers, s->columns);
    for (size_t group = 0u; group < s->burn_groups; ++group) {
        const axes primer = load_axes(s->columns, group);
        lanes furthest = root(inner(primer, primer));
        if (s->faces > 0u) {
            furthest = smaller(furthest, polyhedron_reach(s, group, primer));
        }
        add(&reach, group, s->burn[group].limit * furthest);
    }
    return wanted > total(&reach) + rounding;
}

#endif
