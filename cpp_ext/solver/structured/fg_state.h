/* Everything that a solve keeps, and where in the workspace it goes. */
#ifndef FG_STATE_H
#define FG_STATE_H

#include <stdint.h>

#include "fg_dense.h"
#include "fg_pair.h"
#include "fg_paths.h"
#include "fg_polyhedron.h"

/* A vector over the controls holds, for each block of burns, a block for each axis. */
#define BLOCK_COLUMNS (FG_AXES * BLOCK)
#define BASIS_WIDTH (2u * BLOCK) /* FG_ELEMENTS, in whole blocks */
#define ALIGNMENT_BYTES 32u
#define SLOT_BYTES 8u

typedef struct {
    lanes r, t, n;
} axes;

/* A throttle and its three controls, or their duals. */
typedef struct {
    lanes head;
    axes tail;
} quad;

/* The lanes that fill up the last group are not live: they count for nothing, and never move. */
typedef struct {
    lanes is_live, cost, limit;
    quad thrust, thrust_step;
    axes primer, primer_step;     /* what the rows' multipliers pay for each control */
    lanes rr, rt, rn, tt, tn, nn; /* compliance: the controls' step for each unit of the primer's */
} burn_group;

/* The SOCP's part of a burn. The cone's dual is (cost + the limit's multiplier, -primer). */
typedef struct {
    pair limit;    /* the multiplier leads */
    quad point;    /* Nesterov and Todd's, of unit determinant */
    lanes stretch; /* the square of their scale */
    lanes inverse_primal_determinant, inverse_dual_determinant, inverse_pivot;
} cone_group;

/* The LP's part of a burn, beside a pair for each face: its 4 x 4 block, as L D L'. */
typedef struct {
    lanes lower[4][3], inverse_pivots[4];
    quad residual; /* of the dual equations */
} block_group;

/* The multipliers lead: the cut's own, and what it leaves of the penalty. */
typedef struct {
    lanes is_live, penalty;
    pair surplus, shortfall;
} cut_group;

typedef struct {
    size_t burns, cuts, faces; /* no faces for the SOCP */
    size_t burn_groups, cut_groups;
    size_t rank;                            /* terminal rows that are independent */
    double basis[FG_ELEMENTS][BASIS_WIDTH]; /* each of those, as a mix of the given rows */

    matrix rows;     /* the terminal rows, made orthonormal; then the cuts */
    size_t* extents; /* of each row, without the zeros of later burns */
    matrix normal;
    double *bounds, *multipliers, *residuals, *row_steps, *inverse_pivots; /* one for each row */
    double* columns; /* scratch, one for each control */

    burn_group* burn;
    cut_group* cut;
    cone_group* cone;
    block_group* block;
    pair* face_pairs; /* the slacks lead */
    fg_face* face;
} state;

/* How near the optimum a point is. */
typedef struct {
    tally gap, cost;
    lanes dual_residual;
} survey;

typedef struct {
    unsigned char* memory;
    size_t used_bytes;
} arena;

static inline void* take(arena* from, size_t doubles) {
    void* block = from->memory != NULL ? &from->memory[from->used_bytes] : NULL;
    from->used_bytes += whole_blocks(doubles) * SLOT_BYTES;
    return block;
}

static inline void* take_groups(arena* from, size_t count, size_t group_bytes) {
    return take(from, whole_blocks(count) * (group_bytes / sizeof(lanes)));
}

static void lay_out_rows(state* s, arena* from) {
    const size_t rows = FG_ELEMENTS + s->cuts, width = FG_AXES * whole_blocks(s->burns);
    const size_t reach = FG_ELEMENTS + whole_blocks(s->cuts); /* of the last group of cuts */
    s->rows.entries = take(from, rows * width);
    s->rows.width = width;
    s->extents = take(from, rows);
    s->normal.entries = take(from, rows * whole_blocks(rows));
    s->bounds = take(from, reach);
    s->multipliers = take(from, reach);
    s->residuals = take(from, reach);
    s->row_steps = take(from, reach);
    s->inverse_pivots = take(from, reach);
    s->columns = take(from, width);
}

/* Gives the bytes needed, which are the same on every path. `memory` may be null. */
static size_t lay_out(state* s, fg_shape shape, void* memory) {
    arena from = {memory, (size_t)(0u - (uintptr_t)memory) % ALIGNMENT_BYTES};
    s->burns = shape.burns;
    s->cuts = shape.cuts;
    s->faces = shape.directions > 0u ? shape.directions + FG_OTHER_FACES : 0u;
    s->burn_groups = groups_of(shape.burns);
    s->cut_groups = groups_of(shape.cuts);
    lay_out_rows(s, &from);
    s->burn = take_groups(&from, s->burns, sizeof(burn_group));
    s->cut = take_groups(&from, s->cuts, sizeof(cut_group));
    s->cone = take_groups(&from, s->faces == 0u ? s->burns : 0u, sizeof(cone_group));
    s->block = take_groups(&from, s->faces > 0u ? s->burns : 0u, sizeof(block_group));
    s->face_pairs = take_groups(&from, s->burns, s->faces * sizeof(pair));
    s->face = take(&from, 4u * s->faces);
    return from.used_bytes + (memory == NULL ? ALIGNMENT_BYTES : 0u);
}

static inline size_t column_of(size_t burn) { return burn / BLOCK * BLOCK_COLUMNS + burn % BLOCK; }

static inline axes load_axes(const double* columns, size_t group) {
    const double* at = &columns[column_of(group * LANES)];
    const axes a = {load(at), load(at + BLOCK), load(at + 2u * BLOCK)};
    return a;
}

static inline void store_axes(double* columns, size_t group, axes a) {
    double* at = &columns[column_of(group * LANES)];
    store(at, a.r);
    store(at + BLOCK, a.t);
    store(at + 2u * BLOCK, a.n);
}

/* One group's values, with `spare` in any lanes past the end. */
static inline lanes gather(const double* values, size_t count, size_t group, double spare) {
    double each[LANES];
    for (size_t lane = 0u; lane < LANES; ++lane) {
        each[lane] = group * LANES + lane < count ? values[group * LANES + lane] : spare;
    }
    return load(each);
}

static inline lanes live_lanes(size_t count, size_t group) {
    static const double ones[BLOCK] = {1.0, 1.0, 1.0, 1.0};
    return gather(ones, count - group * LANES, 0u, 0.0);
}

static inline double lane_of(lanes a, size_t index) {
    double each[LANES];
    store(each, a);
    return each[index % LANES];
}

static inline lanes inner(axes a, axes b) { return a.r * b.r + a.t * b.t + a.n * b.n; }

static inline axes times(lanes weight, axes a) {
    const axes product = {weight * a.r, weight * a.t, weight * a.n};
    return product;
}

/* a + weight b */
static inline axes plus(axes a, lanes weight, axes b) {
    const axes sum = {a.r + weight * b.r, a.t + weight * b.t, a.n + weight * b.n};
    return sum;
}

#endif
