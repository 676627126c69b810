/* Assertions and checksums, for code that need not link Circum. A test that passes prints nothing. */

#ifndef CLAIM_H
#define CLAIM_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static inline void check(int holds, const char *claim, const char *detail, const char *file, int line) {
    if (holds) return;
    fprintf(stderr, "%s:%d: %s\n%s\n", file, line, claim, detail);
    _Exit(1);
}

#define CHECK_WITH(detail, claim) check((claim), #claim, (detail), __FILE__, __LINE__)
#define CHECK(claim) check((claim), #claim, "", __FILE__, __LINE__)
#define LENGTH(array) ((int)(sizeof(array) / sizeof *(array)))

/* Adds bytes to a checksum. Each step is one to one, so any single changed byte changes the sum. */
static inline void absorb(uint64_t *sum, const void *bytes, size_t count) {
    for (const unsigned char *byte = bytes; count-- > 0; ++byte) {
        *sum = ((*sum << 7 | *sum >> 57) + *byte + 1) * 0x2545f4914f6cdd1d;
    }
}

static inline void write_file(const char *path, const void *bytes, size_t count) {
    FILE *file = fopen(path, "wb");
    CHECK_WITH(path, file != NULL && fwrite(bytes, 1, count, file) == count && fclose(file) == 0);
}

/* The bytes of a file, with a terminator, for the caller to free. */
static inline char *read_file(const char *path, size_t *count) {
    FILE *file = fopen(path, "rb");
    char *bytes = NULL;
    CHECK_WITH(path, file != NULL);
    *count = 0;
    for (size_t room = 4096; !feof(file); room *= 2) {
        CHECK((bytes = realloc(bytes, room + 1)) != NULL && !ferror(file));
        *count += fread(bytes + *count, 1, room - *count, file);
    }
    bytes[*count] = '\0';
    fclose(file);
    return bytes;
}

#endif
