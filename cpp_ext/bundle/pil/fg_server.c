#include "fg_server.h"

#include <stdint.h>
#include <string.h>

#include "fg_bundle.h"

#define MAGIC 0x46475331u
#define HEADER_VALUES 5u
#define PROBLEM_VALUES(burns, cuts) \
    (2u * (burns) + FG_ELEMENTS * (FG_AXES * (burns) + 1u) + (cuts) * (FG_AXES * (burns) + 2u))
#define MAX_REQUEST (HEADER_VALUES + PROBLEM_VALUES(FG_MAX_BURNS, FG_MAX_CUTS))
#define MAX_ITERATIONS 10000u

static double request[MAX_REQUEST], reply[3u + FG_AXES * FG_MAX_BURNS + 3u * FG_SOLVERS];
static double memory[FG_WORKSPACE_BYTES / sizeof(double)];
static fg_workspace workspace = {memory, sizeof memory, 0u, 0u, NULL};

typedef struct {
    const fg_stream* stream;
    uint16_t crc;
    int has_ended;
} channel;

static void add_to_crc(channel* line, unsigned char byte) {
    unsigned crc = line->crc ^ ((unsigned)byte << 8);
    for (int bit = 0; bit < 8; ++bit) {
        crc = (crc << 1) ^ ((crc & 0x8000u) != 0u ? 0x1021u : 0u);
    }
    line->crc = (uint16_t)crc;
}

static uint64_t get(channel* line, int bytes) {
    uint64_t value = 0u;
    for (int i = 0; i < bytes && !line->has_ended; ++i) {
        const int byte = line->stream->read_byte();
        line->has_ended = byte < 0;
        add_to_crc(line, (unsigned char)byte);
        value = value << 8 | (unsigned char)byte;
    }
    return value;
}

static void put(channel* line, uint64_t value, int bytes) {
    for (int shift = 8 * (bytes - 1); shift >= 0; shift -= 8) {
        add_to_crc(line, (unsigned char)(value >> shift));
        line->stream->write_byte((unsigned char)(value >> shift));
    }
}

/* Zero if the frame is too long or damaged. */
static int receive(channel* line, size_t* count) {
    uint32_t window = 0u;
    while (window != MAGIC && !line->has_ended) {
        window = window << 8 | (uint32_t)get(line, 1);
    }
    line->crc = 0xFFFFu;
    *count = (size_t)get(line, 4);
    if (*count > MAX_REQUEST) {
        return 0;
    }
    for (size_t i = 0u; i < *count; ++i) {
        const uint64_t bits = get(line, 8);
        memcpy(&request[i], &bits, sizeof bits);
    }
    (void)get(line, 2);
    return line->crc == 0u;
}

static void send_reply(channel* line, size_t count) {
    put(line, MAGIC, 4);
    line->crc = 0xFFFFu;
    put(line, count, 4);
    for (size_t i = 0u; i < count; ++i) {
        uint64_t bits;
        memcpy(&bits, &reply[i], sizeof bits);
        put(line, bits, 8);
    }
    put(line, line->crc, 2);
    line->stream->flush();
}

static size_t list_solvers(void) {
    for (size_t i = 0u; i < FG_SOLVERS; ++i) {
        const fg_shape shape = fg_solver_shape(fg_solver_at(i));
        reply[3u * i] = (double)shape.burns;
        reply[3u * i + 1u] = (double)shape.cuts;
        reply[3u * i + 2u] = (double)shape.directions;
    }
    return 3u * FG_SOLVERS;
}

static int is_up_to(double value, unsigned most) { return value >= 0.0 && value <= (double)most; }

static size_t solve(size_t count) {
    if (count < HEADER_VALUES || !is_up_to(request[0], FG_SOLVERS - 1u) ||
        !is_up_to(request[1], FG_MAX_BURNS) || !is_up_to(request[2], FG_MAX_CUTS) ||
        !is_up_to(request[3], MAX_ITERATIONS)) {
        return 0u;
    }
    const size_t burns = (size_t)request[1], cuts = (size_t)request[2], width = FG_AXES * burns;
    if (count != HEADER_VALUES + PROBLEM_VALUES(burns, cuts)) {
        return 0u;
    }
    const double *cost = &request[HEADER_VALUES], *limit = cost + burns, *terminal = limit + burns;
    const double *target = terminal + FG_ELEMENTS * width, *rows = target + FG_ELEMENTS;
    const double* bound = rows + cuts * width;
    const fg_problem problem = {burns,  cuts, cost,  limit,       terminal,
                                target, rows, bound, bound + cuts};
    const fg_settings settings = {(int)request[3], request[4], NULL, NULL};
    fg_solution solution = {&reply[3], 0.0, 0};
    reply[0] = (double)fg_solve(fg_solver_at((size_t)request[0]), &workspace, &problem, &settings,
                                &solution);
    reply[1] = (double)solution.iterations;
    reply[2] = solution.objective;
    return 3u + width;
}

void fg_serve(const fg_stream* stream) {
    channel line = {stream, 0u, 0};
    while (!line.has_ended) {
        size_t count = 0u;
        const int is_sound = receive(&line, &count);
        if (!line.has_ended) {
            send_reply(&line, !is_sound ? 0u : count == 0u ? list_solvers() : solve(count));
        }
    }
}
