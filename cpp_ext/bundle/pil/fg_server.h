/* Serves solves over a byte stream, for processor-in-the-loop tests. To run it on a board, call
 * fg_serve with functions that read and write its serial line.
 *
 * A frame is "FGS1", a u32 count, that many f64, and the CRC-16/CCITT-FALSE of the count and the
 * numbers; all big-endian.
 *
 *   request                                        reply
 *   nothing                                        burns, cuts, directions of each solver
 *   solver index, burns, cuts, iteration cap,      status, iterations, objective, controls
 *   tolerance, then fg_problem's arrays in order
 *
 * A damaged or malformed request gets an empty reply. */
#ifndef FG_SERVER_H
#define FG_SERVER_H

typedef struct {
    int (*read_byte)(void); /* waits for one; negative when the stream has ended */
    void (*write_byte)(unsigned char byte);
    void (*flush)(void);
} fg_stream;

/* Returns when the stream ends. */
void fg_serve(const fg_stream* stream);

#endif
