/* One solve in progress: its memory and its deadline.
 *
 * The back ends are compiled with malloc and its kin renamed to the functions here, which
 * hand out the caller's workspace in order and never take anything back. */
#include <setjmp.h>
#include <stdint.h>
#include <string.h>

#include "fg_generated.h"

/* The terminal equalities have to hold far more tightly than the cost has to be least. */
#define FEASIBILITY_TOLERANCE 1e-6

#ifdef FG_SINGLE_THREADED
#define THREAD_LOCAL
#else
#define THREAD_LOCAL __thread
#endif

static THREAD_LOCAL fg_call* current;
/* The back ends use what malloc gives without looking, so running out must not return to them. */
static THREAD_LOCAL jmp_buf* out_of_memory;

void* fg_workspace_malloc(size_t bytes);
void* fg_workspace_calloc(size_t count, size_t bytes);
void* fg_workspace_realloc(void* block, size_t bytes);
void fg_workspace_free(void* block);

void* fg_workspace_malloc(size_t bytes) {
    fg_workspace* workspace = current->workspace;
    const size_t rounded = (bytes + sizeof(double) - 1u) / sizeof(double) * sizeof(double);
    if (rounded < bytes || rounded > workspace->bytes - workspace->used_bytes) {
        longjmp(*out_of_memory, 1);
    }
    unsigned char* block = (unsigned char*)workspace->memory + workspace->used_bytes;
    workspace->used_bytes += rounded;
    /* Zeroed, so that nothing can depend on what the workspace held before. */
    return memset(block, 0, rounded);
}

void* fg_workspace_calloc(size_t count, size_t bytes) { return fg_workspace_malloc(count * bytes); }

/* Named in a table of ECOS's, but never called. */
void* fg_workspace_realloc(void* block, size_t bytes) {
    (void)block;
    (void)bytes;
    longjmp(*out_of_memory, 1);
}

void fg_workspace_free(void* block) { (void)block; }

fg_call* fg_call_current(void) { return current; }

int fg_call_deadline_passed(void) {
    const fg_settings* settings = current->settings;
    if (settings->deadline_passed != NULL &&
        settings->deadline_passed(settings->deadline_context)) {
        current->deadline_seen = 1;
    }
    return current->deadline_seen;
}

/* The solver may since have been set up in another workspace, or this one given to another. */
static int is_set_up(const fg_solver* solver, const fg_workspace* workspace) {
    const uintptr_t offset = (uintptr_t)solver->state() - (uintptr_t)workspace->memory;
    return fg_backend_keeps_state && workspace->set_up_for == solver &&
           offset < workspace->kept_bytes && workspace->kept_bytes <= workspace->bytes;
}

static int solve_within_memory(const fg_solver* solver) {
    jmp_buf escape;
    out_of_memory = &escape;
    if (setjmp(escape) != 0) {
        out_of_memory = NULL;
        return 0;
    }
    solver->solve();
    out_of_memory = NULL;
    return 1;
}

fg_status fg_call_run(fg_call* call, fg_solution* solution) {
    const fg_solver* solver = call->solver;
    fg_workspace* workspace = call->workspace;
    const double tolerance = call->settings->tolerance;
    const int sets_up = !is_set_up(solver, workspace);
    if (sets_up) {
        solver->forget();
    }
    workspace->used_bytes = sets_up ? 0u : workspace->kept_bytes;
    solver->configure(call->settings->max_iterations, tolerance,
                      tolerance < FEASIBILITY_TOLERANCE ? tolerance : FEASIBILITY_TOLERANCE);
    current = call;
    const int had_room = solve_within_memory(solver);
    current = NULL;
    workspace->set_up_for = had_room ? solver : NULL;
    if (sets_up) {
        workspace->kept_bytes = workspace->used_bytes;
    }
    return had_room ? fg_backend_outcome(call, solution) : FG_NO_MEMORY;
}
