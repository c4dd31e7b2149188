// Threads that share out work that one of the others waits for. There is one set in the program.
#pragma once

#include <stddef.h>

// How many tasks can run at once, the caller's own included.
int workers_count(void);

// Calls `task` once for each index below `count`, the lowest first, and returns when all are done.
// The caller works too, so any thread may call it, also from within a task. It allocates nothing.
void workers_run(size_t count, void (*task)(void *context, size_t index), void *context);
