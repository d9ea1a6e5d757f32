/* The SOCP's burns: |u| <= g <= limit, with Nesterov-Todd scaling.
 *
 * With W the scaling, the linearised centring condition is  dx + W W ds = h.  Here
 * W W = stretch (2 w w' - J), where w is the scaling point and J = diag(1, -1, -1, -1). */
#ifndef FG_CONES_H
#define FG_CONES_H

#include "fg_state.h"

static inline quad mirrored(quad a) {
    const quad image = {a.head, {-a.tail.r, -a.tail.t, -a.tail.n}};
    return image;
}

static inline lanes quad_inner(quad a, quad b) { return a.head * b.head + inner(a.tail, b.tail); }
static inline lanes hyperbolic(quad a, quad b) { return a.head * b.head - inner(a.tail, b.tail); }

static inline quad dual_of(const burn_group* burn, const cone_group* cone) {
    const quad paid = {burn->cost + cone->limit.lead, burn->primer};
    return mirrored(paid);
}

static inline quad dual_step_of(const burn_group* burn, const cone_group* cone) {
    const quad paid = {cone->limit.lead_step, burn->primer_step};
    return mirrored(paid);
}

/* W a, without the scale. With the point mirrored, it is the inverse. */
static inline quad boosted(quad point, lanes inverse_head_plus_one, quad a) {
    const lanes along = inner(point.tail, a.tail);
    const quad image = {point.head * a.head + along,
                        plus(a.tail, a.head + along * inverse_head_plus_one, point.tail)};
    return image;
}

static void start_cone(cone_group* cone, const burn_group* burn, lanes limit_multiplier) {
    start_pair(&cone->limit, limit_multiplier, burn->limit - burn->thrust.head);
}

static inline void set_cone_compliance(burn_group* burn, cone_group* cone) {
    const lanes give = ratio_of(&cone->limit), stretch = cone->stretch, head = cone->point.head;
    const axes w = cone->point.tail;
    cone->inverse_pivot = 1.0 / (stretch * (2.0 * head * head - 1.0) + give);
    const axes bent = times(2.0 * stretch * (give - stretch) * cone->inverse_pivot, w);
    burn->rr = stretch + bent.r * w.r;
    burn->tt = stretch + bent.t * w.t;
    burn->nn = stretch + bent.n * w.n;
    burn->rt = bent.r * w.t;
    burn->rn = bent.r * w.n;
    burn->tn = bent.t * w.n;
}

/* Sets the scaling and the compliance, and gives the burn's duality gap. */
static inline lanes scale_cone(burn_group* burn, cone_group* cone) {
    const quad x = burn->thrust, s = dual_of(burn, cone);
    const lanes x_size = root(hyperbolic(x, x)), s_size = root(hyperbolic(s, s));
    const lanes per_both = 1.0 / (x_size * s_size), gap = quad_inner(x, s);
    const lanes per_x = s_size * per_both, per_s = x_size * per_both;
    const lanes half = 1.0 / root(2.0 + 2.0 * gap * per_both);
    cone->point.head = half * (per_x * x.head + per_s * s.head);
    cone->point.tail = plus(times(half * per_x, x.tail), -half * per_s, s.tail);
    cone->stretch = x_size * per_s;
    cone->inverse_primal_determinant = per_x * per_x;
    cone->inverse_dual_determinant = per_s * per_s;
    set_cone_compliance(burn, cone);
    return gap + product_of(&cone->limit);
}

/* Mehrotra's term: W (the predicted steps' scaled Jordan product, divided by the scaled point). */
static inline quad second_order(const burn_group* burn, const cone_group* cone) {
    const quad w = cone->point;
    const lanes k = 1.0 / (w.head + 1.0);
    const quad dx = boosted(mirrored(w), k, burn->thrust_step);
    const quad ds = boosted(w, k, dual_step_of(burn, cone)), v = boosted(w, k, dual_of(burn, cone));
    const quad product = {quad_inner(dx, ds), plus(times(dx.head, ds.tail), ds.head, dx.tail)};
    const lanes head = hyperbolic(v, product) * cone->inverse_dual_determinant;
    const quad quotient = {head, times(1.0 / v.head, plus(product.tail, -head, v.tail))};
    return boosted(w, k, quotient);
}

/* Leaves h in the thrust's step. Gives the controls' step if the primer stays. */
static inline axes aim_cone(burn_group* burn, cone_group* cone, double target) {
    quad h = {-burn->thrust.head, times(all(-1.0), burn->thrust.tail)};
    if (target > 0.0) { /* the corrector */
        const quad s = dual_of(burn, cone), extra = second_order(burn, cone);
        const lanes pull = target * cone->inverse_dual_determinant;
        h.head += pull * s.head - extra.head;
        h.tail = plus(plus(h.tail, -pull, s.tail), all(-1.0), extra.tail);
    }
    burn->thrust_step.head = burn->is_live * h.head;
    burn->thrust_step.tail = times(burn->is_live, h.tail);
    const lanes excess = burn->thrust_step.head + aim_pair(&cone->limit, target, burn->is_live);
    const lanes along = cone->point.head * excess * cone->inverse_pivot;
    return plus(burn->thrust_step.tail, -2.0 * cone->stretch * along, cone->point.tail);
}

/* The inverse of the first root of the determinant along the step. */
static inline lanes cone_crowding(quad at, quad step, lanes inverse_determinant) {
    const lanes slope = hyperbolic(at, step) * inverse_determinant;
    const lanes curve = hyperbolic(step, step) * inverse_determinant;
    return root(larger(slope * slope - curve, all(0.0))) - slope;
}

/* Completes the step from the primer's. */
static inline void direct_cone(burn_group* burn, cone_group* cone, crowding* worst) {
    const quad w = cone->point;
    quad* step = &burn->thrust_step;
    const lanes stretch = cone->stretch, push = inner(w.tail, burn->primer_step);
    const lanes excess = step->head + cone->limit.follower_step;
    const lanes limit_step = (excess + 2.0 * stretch * w.head * push) * cone->inverse_pivot;
    /* This is w . ds, in a form that does not cancel. */
    const lanes along =
        (w.head * excess + (stretch - ratio_of(&cone->limit)) * push) * cone->inverse_pivot;
    step->head -= stretch * (2.0 * w.head * along - limit_step);
    step->tail = plus(step->tail, stretch, plus(burn->primer_step, -2.0 * along, w.tail));
    direct_pair(&cone->limit, limit_step, &worst->dual, &worst->primal);
    worst->primal =
        larger(worst->primal, cone_crowding(burn->thrust, *step, cone->inverse_primal_determinant));
    worst->dual = larger(worst->dual, cone_crowding(dual_of(burn, cone), dual_step_of(burn, cone),
                                                    cone->inverse_dual_determinant));
}

#endif
