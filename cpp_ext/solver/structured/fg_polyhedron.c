#include "fg_polyhedron.h"

#include <math.h>

#define PI 3.14159265358979323846
#define SERIES_TERMS 11 /* exact to rounding up to a fifth of pi */

typedef struct {
    double x, y;
} point;

/* By series, as the C library's sine differs from target to target. */
static point on_circle(double angle_rad) {
    const double square = angle_rad * angle_rad;
    point unit = {1.0, 1.0};
    for (int term = SERIES_TERMS; term > 0; --term) {
        unit.x = 1.0 - unit.x * square / (double)((2 * term - 1) * 2 * term);
        unit.y = 1.0 - unit.y * square / (double)(2 * term * (2 * term + 1));
    }
    unit.y *= angle_rad;
    return unit;
}

static point turned(point from, point by) {
    const point to = {from.x * by.x - from.y * by.y, from.x * by.y + from.y * by.x};
    return to;
}

static double larger(double a, double b) { return a > b ? a : b; }

/* Squared distance to the point of the surface that is radially above this one of the T-N plane. */
static double squared_reach(point at) {
    const double radial = 1.0 - larger(fabs(at.x), fabs(at.y));
    return at.x * at.x + at.y * at.y + radial * radial;
}

/* The farthest vertex is above a corner of the polygon, or above where a diagonal leaves it.
 * The polygon is symmetric about the T axis, so two diagonals stand for all four. */
static double write_polygon(size_t directions, fg_face* faces) {
    const point half_side = on_circle(PI / (double)directions);
    point corner = {1.0, 0.0};
    double farthest = 1.0, ahead = 0.0, behind = 0.0;
    for (size_t side = 0u; side < directions; ++side) {
        const point middle = turned(corner, half_side);
        const fg_face face = {{1.0, 0.0, -middle.x / half_side.x, -middle.y / half_side.x}};
        faces[side] = face;
        ahead = larger(ahead, (middle.y + middle.x) / half_side.x);
        behind = larger(behind, (middle.y - middle.x) / half_side.x);
        corner = turned(middle, half_side);
        farthest = larger(farthest, squared_reach(corner));
    }
    const point first = {1.0 / ahead, 1.0 / ahead}, second = {1.0 / behind, 1.0 / behind};
    return sqrt(larger(farthest, larger(squared_reach(first), squared_reach(second))));
}

void fg_polyhedron(size_t directions, fg_face* faces) {
    static const fg_face others[FG_OTHER_FACES] = {
        {{1, 1, 1, 0}},  {{1, 1, -1, 0}}, {{1, -1, 1, 0}},  {{1, -1, -1, 0}}, {{1, 1, 0, 1}},
        {{1, 1, 0, -1}}, {{1, -1, 0, 1}}, {{1, -1, 0, -1}}, {{-1, 0, 0, 0}}};
    const double scale = write_polygon(directions, faces);
    for (size_t face = 0u; face < FG_OTHER_FACES; ++face) {
        faces[directions + face] = others[face];
    }
    for (size_t face = 0u; face < directions + FG_OTHER_FACES; ++face) {
        for (size_t axis = 1u; axis < 4u; ++axis) {
            faces[face].normal[axis] *= scale;
        }
    }
}
