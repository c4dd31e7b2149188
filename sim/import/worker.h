// The child's whole job, from a path to a reply.
#pragma once

void worker_run(const char *path);
