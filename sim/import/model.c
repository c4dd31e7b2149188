#include "sim/import/model.h"

#include "sim/import/child.h"
#include "sim/import/model_file.h"
#include "sim/import/reply.h"

bool model_import_within(const char *path, struct import_budget budget, struct mesh *mesh,
                         struct progress *progress, struct error *error) {
  *mesh = (struct mesh){0};
  struct child child;
  if (!format_of(path, error) || !child_start(&child, path, budget, progress, error))
    return false;
  bool ok = reply_receive(&child, mesh, error);
  child_stop(&child);
  if (!ok)
    mesh_free(mesh);
  return ok;
}

bool model_import(const char *path, struct mesh *mesh, struct progress *progress,
                  struct error *error) {
  return model_import_within(path, MODEL_IMPORT_BUDGET, mesh, progress, error);
}

bool model_states_up(const char *path) {
  const struct format *format = format_of(path, &(struct error){0});
  return format && format->states_up;
}
