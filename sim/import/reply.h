// What the child tells its parent: any number of activities and warnings, then an error or a mesh.
#pragma once

#include "sim/import/child.h"

// In the child.
void reply_activity(const char *activity);
void reply_warning(const char *format, ...) __attribute__((format(printf, 1, 2)));
void reply_stop_warnings(void);
void reply_error(const struct error *error);
void reply_mesh(const struct mesh *mesh);

// In the parent, which trusts none of it: the child's memory may have been overwritten. The caller
// frees `mesh` even on failure.
bool reply_receive(struct child *child, struct mesh *mesh, struct error *error);
