/* The LP's polyhedron, as codegen/polyhedron.py states it. */
#ifndef FG_POLYHEDRON_H
#define FG_POLYHEDRON_H

#include <stddef.h>

/* Beside the polygon: two squares, and the limit on the throttle. */
#define FG_OTHER_FACES 9u

/* A face's slack is `normal . (g, u)`, plus the burn's limit for the last face. */
typedef struct {
    double normal[4];
} fg_face;

/* Writes `directions + FG_OTHER_FACES` faces. */
void fg_polyhedron(size_t directions, fg_face* faces);

#endif
