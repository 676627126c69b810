/* What a host can see of its own state, and of the threads that start in it. */

#ifndef WATCH_H
#define WATCH_H

#include <pthread.h>

#include "../claim.h"

/* The floating-point traps, rounding, flushing and flags of this thread, as one number. */
uint64_t environment(void);

/* A checksum of the signal handlers and this thread's signal mask, signal stack and locale. */
uint64_t signals_and_locale(void);

int open_files(void);

/* Starts a thread of the host's own. All others count as Circum's helpers, and must start with the default
   floating-point environment and with signals blocked. */
pthread_t start_thread(void *(*work)(void *), void *argument, size_t stack_bytes);

/* The helpers that this thread has started so far, and those of them that still run. */
int helpers_started(void);
int helpers_running(void);

int is_helper(void);
void check_helper(void);

#endif
