/* The solve server on standard input and output. */
#include <stdio.h>

#include "fg_server.h"

static int read_byte(void) { return getchar(); }

/* If the far end has gone, the next read says so. */
static void write_byte(unsigned char byte) { (void)putchar(byte); }

static void flush(void) { (void)fflush(stdout); }

int main(void) {
    const fg_stream stream = {read_byte, write_byte, flush};
    fg_serve(&stream);
    return 0;
}
