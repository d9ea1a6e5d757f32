/* The LP's burns: a pair for each face of the polyhedron, and one more for the limit. */
#ifndef FG_FACES_H
#define FG_FACES_H

#include "fg_state.h"

static inline pair* pairs_of(const state* s, size_t group) {
    return &s->face_pairs[group * s->faces];
}

static inline lanes along_normal(const fg_face* face, quad a) {
    const double* n = face->normal;
    return n[0] * a.head + n[1] * a.tail.r + n[2] * a.tail.t + n[3] * a.tail.n;
}

static inline void add_normal(quad* sum, lanes weight, const fg_face* face) {
    const axes tail = {all(face->normal[1]), all(face->normal[2]), all(face->normal[3])};
    sum->head += weight * face->normal[0];
    sum->tail = plus(sum->tail, weight, tail);
}

/* The faces share the burn's price equally. What that leaves of the primer is a residual. */
static void start_faces(const state* s, size_t group, lanes limit_multiplier) {
    const burn_group* burn = &s->burn[group];
    const size_t last = s->faces - 1u;
    const lanes share = (burn->cost + limit_multiplier) / (double)last;
    pair* pairs = pairs_of(s, group);
    for (size_t face = 0u; face < last; ++face) {
        start_pair(&pairs[face], along_normal(&s->face[face], burn->thrust), share);
    }
    start_pair(&pairs[last], burn->limit - burn->thrust.head, limit_multiplier);
}

/* One column of L, by Gram-Schmidt on the weighted normals. The weights span twenty decades, so
 * forming the block first would lose its small pivots. */
static inline void eliminate(const state* s, size_t group, size_t pivot) {
    block_group* block = &s->block[group];
    const pair* pairs = pairs_of(s, group);
    lanes sums[4] = {all(0.0), all(0.0), all(0.0), all(0.0)};
    for (size_t face = 0u; face < s->faces; ++face) {
        const double* n = s->face[face].normal;
        lanes left[4] = {all(n[0]), all(n[1]), all(n[2]), all(n[3])};
        for (size_t done = 0u; done < pivot; ++done) {
            for (size_t row = done + 1u; row < 4u; ++row) {
                left[row] -= block->lower[row][done] * left[done];
            }
        }
        const lanes weighted = ratio_of(&pairs[face]) * left[pivot];
        for (size_t row = pivot; row < 4u; ++row) {
            sums[row] += weighted * left[row];
        }
    }
    block->inverse_pivots[pivot] = 1.0 / sums[pivot];
    for (size_t row = pivot + 1u; row < 4u; ++row) {
        block->lower[row][pivot] = sums[row] * block->inverse_pivots[pivot];
    }
}

/* The first half of a solve with the block: the step along each of its own directions. */
static inline quad forward(const block_group* block, quad force) {
    const lanes(*l)[3] = block->lower;
    const lanes* inverse = block->inverse_pivots;
    const lanes r = force.tail.r - l[1][0] * force.head;
    const lanes t = force.tail.t - l[2][0] * force.head - l[2][1] * r;
    const lanes n = force.tail.n - l[3][0] * force.head - l[3][1] * r - l[3][2] * t;
    const quad half = {force.head * inverse[0], {r * inverse[1], t * inverse[2], n * inverse[3]}};
    return half;
}

static inline quad backward(const block_group* block, quad x) {
    const lanes(*l)[3] = block->lower;
    x.tail.t -= l[3][2] * x.tail.n;
    x.tail.r -= l[2][1] * x.tail.t + l[3][1] * x.tail.n;
    x.head -= l[1][0] * x.tail.r + l[2][0] * x.tail.t + l[3][0] * x.tail.n;
    return x;
}

static inline void set_block_compliance(burn_group* burn, const block_group* block) {
    const lanes* inverse = block->inverse_pivots;
    const lanes t_of_r = -block->lower[2][1], n_of_t = -block->lower[3][2];
    const lanes n_of_r = t_of_r * n_of_t - block->lower[3][1];
    burn->nn = inverse[3];
    burn->tn = inverse[3] * n_of_t;
    burn->rn = inverse[3] * n_of_r;
    burn->tt = inverse[2] + burn->tn * n_of_t;
    burn->rt = inverse[2] * t_of_r + burn->tn * n_of_r;
    burn->rr = inverse[1] + inverse[2] * t_of_r * t_of_r + burn->rn * n_of_r;
}

/* The first `count` faces' normals, weighted by their multipliers, less (cost, -primer). */
static inline quad imbalance(const state* s, size_t group, size_t count, lanes cost, axes primer) {
    const pair* pairs = pairs_of(s, group);
    quad sum = {-cost, primer};
    for (size_t face = 0u; face < count; ++face) {
        add_normal(&sum, pairs[face].follower, &s->face[face]);
    }
    return sum;
}

/* Factorises the block and sets the compliance. Gives the burn's duality gap. */
static inline lanes scale_faces(const state* s, size_t group, lanes* worst_residual) {
    burn_group* burn = &s->burn[group];
    const pair* pairs = pairs_of(s, group);
    eliminate(s, group, 0u);
    eliminate(s, group, 1u);
    eliminate(s, group, 2u);
    eliminate(s, group, 3u);
    set_block_compliance(burn, &s->block[group]);
    const quad residual = imbalance(s, group, s->faces, burn->cost, burn->primer);
    const lanes size = magnitude(residual.head) + root(inner(residual.tail, residual.tail));
    const lanes price = burn->cost + pairs[s->faces - 1u].follower;
    *worst_residual = larger(*worst_residual, burn->is_live * size / price);
    s->block[group].residual = residual;
    lanes gap = all(0.0);
    for (size_t face = 0u; face < s->faces; ++face) {
        gap += product_of(&pairs[face]);
    }
    return gap;
}

/* Gives the controls' step if the primer stays, and leaves it half solved in the thrust's step. */
static inline axes aim_faces(const state* s, size_t group, double target) {
    burn_group* burn = &s->burn[group];
    const block_group* block = &s->block[group];
    pair* pairs = pairs_of(s, group);
    quad force = {burn->is_live * block->residual.head, times(burn->is_live, block->residual.tail)};
    for (size_t face = 0u; face < s->faces; ++face) {
        add_normal(&force, aim_pair(&pairs[face], target, burn->is_live), &s->face[face]);
    }
    burn->thrust_step = forward(block, force);
    return backward(block, burn->thrust_step).tail;
}

/* Completes the step from the primer's. The two parts nearly cancel, so they are added half
 * solved: then the rounding falls along the polyhedron's edge, where it does no harm. */
static inline void direct_faces(const state* s, size_t group, crowding* worst) {
    burn_group* burn = &s->burn[group];
    pair* pairs = pairs_of(s, group);
    const quad force = {all(0.0), burn->primer_step}, more = forward(&s->block[group], force);
    const quad half = {burn->thrust_step.head + more.head,
                       plus(burn->thrust_step.tail, all(1.0), more.tail)};
    const quad step = backward(&s->block[group], half);
    crowding seen = *worst;
    for (size_t face = 0u; face < s->faces; ++face) {
        direct_pair(&pairs[face], along_normal(&s->face[face], step), &seen.primal, &seen.dual);
    }
    burn->thrust_step = step;
    *worst = seen;
}

/* No point of the unit polyhedron goes further along `primer`. The faces' multipliers bound the
 * part of it that they balance, and the unit sphere bounds the rest. */
static inline lanes polyhedron_reach(const state* s, size_t group, axes primer) {
    const quad left = imbalance(s, group, s->faces - 1u, all(0.0), primer);
    return left.head + root(inner(left.tail, left.tail));
}

#endif
