/* Prints, for each solver, the memory and instructions observed on the emulated board. */
#include <stdio.h>

#include "cases.h"

#define SYSTICK_CONTROL (*(volatile uint32_t*)0xE000E010u)
#define SYSTICK_RELOAD (*(volatile uint32_t*)0xE000E014u)
#define SYSTICK_VALUE (*(volatile uint32_t*)0xE000E018u)
#define SYSTICK_MASK 0xFFFFFFu
#define INSTRUCTIONS_PER_TICK 40u /* a 25 MHz clock, at one instruction a nanosecond */
#define PAINT 0xA5A5A5A5u
#define PROBLEMS 20u

extern uint32_t stack_bottom[];
static double memory[CASE_WORKSPACE_BYTES / sizeof(double)], controls[FG_AXES * CASE_MAX_BURNS];

/* The deadline callback comes once an iteration, and so divides a solve into its parts. */
typedef struct {
    uint32_t last_tick;
    int polls;
    unsigned long first, iteration; /* the longest seen, in instructions */
} timing;

static int time_part(void* context) {
    timing* parts = context;
    const uint32_t now = SYSTICK_VALUE;
    const unsigned long taken = ((parts->last_tick - now) & SYSTICK_MASK) * INSTRUCTIONS_PER_TICK;
    unsigned long* longest = parts->polls++ == 0 ? &parts->first : &parts->iteration;
    *longest = taken > *longest ? taken : *longest;
    parts->last_tick = now;
    return 0;
}

static int measure(const fg_solver* solver) {
    const fg_shape shape = fg_solver_shape(solver);
    timing parts = {0u, 0, 0u, 0u};
    const fg_settings settings = {100, 1e-5, time_part, &parts};
    size_t workspace_bytes = 0u;
    int most_iterations = 0;
    volatile uint32_t *top, *mark;
    __asm__ volatile("mov %0, sp" : "=r"(top));
    for (mark = stack_bottom; mark < top; ++mark) {
        *mark = PAINT;
    }
    for (uint32_t seed = 1u; seed <= PROBLEMS; ++seed) {
        const fg_problem problem = make_problem(shape.burns, shape.cuts, seed, 0.0);
        fg_workspace workspace = {memory, sizeof memory, 0u, 0u, NULL}; /* so each one sets up */
        fg_solution solution = {controls, 0.0, 0};
        parts.polls = 0;
        parts.last_tick = SYSTICK_VALUE;
        if (fg_solve(solver, &workspace, &problem, &settings, &solution) > FG_INACCURATE) {
            return 1;
        }
        (void)time_part(&parts);
        workspace_bytes = workspace.used_bytes;
        most_iterations =
            solution.iterations > most_iterations ? solution.iterations : most_iterations;
    }
    for (mark = stack_bottom; mark < top && *mark == PAINT; ++mark) {
    }
    printf("| %u | %u | %u | %u | %u | %lu | %lu | %d |\n", (unsigned)shape.burns,
           (unsigned)shape.cuts, (unsigned)shape.directions, (unsigned)workspace_bytes,
           4u * (unsigned)(top - mark), parts.first, parts.iteration, most_iterations);
    return 0;
}

int main(void) {
    int failed = 0;
    SYSTICK_RELOAD = SYSTICK_MASK;
    SYSTICK_VALUE = 0u;
    SYSTICK_CONTROL = 5u; /* on, from the processor's clock */
    printf("| Burns | Cuts | Directions | Workspace | Stack | Set-up | Iteration | Iterations |\n");
    for (size_t i = 0u; i < fg_solver_count(); ++i) {
        failed |= measure(fg_solver_at(i));
    }
    return failed;
}
