#include "sim/import/reply.h"

#include "protocol/support/log.h"
#include "protocol/support/memory.h"
#include "protocol/support/text.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { REPLY_ACTIVITY = 1, REPLY_WARNING, REPLY_ERROR, REPLY_MESH };
enum { WARNING_LIMIT = 20 };

// Both ends are the same program, so structs travel as they lie.
struct record {
  uint32_t kind, error_code;
  uint32_t vertex_count, triangle_count, stored_triangle_count, material_count, has_uv, has_color;
  double origin[3];
  char text[1024];
};

static void send_bytes(const void *data, size_t size) {
  for (size_t done = 0; done < size;) {
    ssize_t count = write(CHILD_OUTPUT, (const uint8_t *)data + done, size - done);
    if (count > 0)
      done += (size_t)count;
    else if (errno != EINTR)
      _exit(1);
  }
}

static void send_text(uint32_t kind, enum error_code code, const char *text) {
  struct record record = {.kind = kind, .error_code = code};
  text_copy(record.text, sizeof record.text, text);
  send_bytes(&record, sizeof record);
}

void reply_activity(const char *activity) {
  send_text(REPLY_ACTIVITY, ERROR_NONE, activity);
}

static bool warnings_stopped;

void reply_stop_warnings(void) {
  warnings_stopped = true;
}

void reply_warning(const char *format, ...) {
  if (warnings_stopped)
    return;
  char text[1024];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  send_text(REPLY_WARNING, ERROR_NONE, text);
}

void reply_error(const struct error *error) {
  send_text(REPLY_ERROR, error->code, error->message);
}

void reply_mesh(const struct mesh *mesh) {
  struct record record = {.kind = REPLY_MESH,
                          .vertex_count = mesh->vertex_count,
                          .triangle_count = mesh->triangle_count,
                          .stored_triangle_count = mesh->stored_triangle_count,
                          .material_count = mesh->material_count,
                          .has_uv = mesh->has_uv,
                          .has_color = mesh->has_color};
  memcpy(record.origin, mesh->origin, sizeof record.origin);
  send_bytes(&record, sizeof record);
  send_bytes(mesh->positions, mesh->vertex_count * sizeof *mesh->positions);
  send_bytes(mesh->triangles, mesh->triangle_count * sizeof *mesh->triangles);
  send_bytes(mesh->corners, mesh->triangle_count * sizeof *mesh->corners);
  send_bytes(mesh->triangle_materials, mesh->triangle_count * sizeof *mesh->triangle_materials);
  for (uint32_t i = 0; i < mesh->material_count; i++) {
    const struct material *material = &mesh->materials[i];
    send_bytes(material, sizeof *material);
    for (int map = 0; map < MAP_KINDS; map++)
      send_bytes(material->images[map].data, material->images[map].size);
  }
}

static bool refuse_nonsense(const struct child *child, struct error *error) {
  return REFUSE(error, ERROR_BAD_FILE,
                "%s: the reader's answer makes no sense; the file is damaged", child->path);
}

static bool floats_within(const void *floats, size_t count, double limit) {
  for (size_t i = 0; i < count; i++)
    if (!(fabsf(((const float *)floats)[i]) <= limit))
      return false;
  return true;
}

static bool mesh_is_sound(const struct mesh *mesh) {
  for (uint32_t t = 0; t < mesh->triangle_count; t++) {
    if (mesh->triangle_materials[t] >= LARGER(mesh->material_count, 1))
      return false;
    for (int k = 0; k < 3; k++)
      if (mesh->triangles[t][k] >= mesh->vertex_count ||
          mesh->triangles[t][k] == mesh->triangles[t][(k + 1) % 3])
        return false;
  }
  for (int axis = 0; axis < 3; axis++)
    if (!(fabs(mesh->origin[axis]) <= 2 * MODEL_COORDINATE_LIMIT))
      return false;
  size_t corner_floats = mesh->triangle_count * sizeof *mesh->corners / sizeof(float);
  return floats_within(mesh->positions, mesh->vertex_count * 3, MODEL_COORDINATE_LIMIT) &&
         floats_within(mesh->corners, corner_floats, MODEL_COORDINATE_LIMIT);
}

static bool material_is_sound(const struct material *material) {
  bool sound = floats_within(material, offsetof(struct material, layouts) / sizeof(float),
                             MODEL_FACTOR_LIMIT);
  for (int map = 0; map < MAP_KINDS; map++) {
    const struct map_layout *layout = &material->layouts[map];
    sound &= floats_within(layout->transform, 6, MODEL_FACTOR_LIMIT) &&
             LARGER(layout->wrap[0], layout->wrap[1]) <= WRAP_MIRROR;
  }
  return sound;
}

static bool receive_materials(struct child *child, uint32_t count, struct mesh *mesh,
                              struct error *error) {
  size_t room = MODEL_TEXTURE_BYTES_LIMIT;
  for (uint32_t i = 0; i < count; i++) {
    struct material sent;
    if (!child_read(child, &sent, sizeof sent, error))
      return false;
    if (!material_is_sound(&sent))
      return refuse_nonsense(child, error);
    mesh_add_material(mesh, sent);
    struct bytes *images = memset(mesh->materials[i].images, 0, sizeof sent.images);
    for (int map = 0; map < MAP_KINDS; map++) {
      size_t size = sent.images[map].size;
      if (size > room)
        return refuse_nonsense(child, error);
      room -= size;
      if (size && !child_read(child, bytes_extend(&images[map], size), size, error))
        return false;
    }
  }
  return true;
}

static bool receive_mesh(struct child *child, const struct record *record, struct mesh *mesh,
                         struct error *error) {
  uint32_t vertices = record->vertex_count, triangles = record->triangle_count;
  if (!triangles || triangles > MESH_TRIANGLE_LIMIT || vertices > triangles * 3 ||
      record->material_count > MODEL_MATERIAL_LIMIT)
    return refuse_nonsense(child, error);
  *mesh = (struct mesh){.positions = allocate(vertices, sizeof *mesh->positions),
                        .triangles = allocate(triangles, sizeof *mesh->triangles),
                        .corners = allocate(triangles, sizeof *mesh->corners),
                        .triangle_materials = allocate(triangles, sizeof(uint32_t)),
                        .vertex_count = vertices,
                        .vertex_capacity = vertices,
                        .triangle_count = triangles,
                        .triangle_capacity = triangles,
                        .stored_triangle_count = record->stored_triangle_count,
                        .has_uv = record->has_uv,
                        .has_color = record->has_color};
  memcpy(mesh->origin, record->origin, sizeof mesh->origin);
  return child_read(child, mesh->positions, vertices * sizeof *mesh->positions, error) &&
         child_read(child, mesh->triangles, triangles * sizeof *mesh->triangles, error) &&
         child_read(child, mesh->corners, triangles * sizeof *mesh->corners, error) &&
         child_read(child, mesh->triangle_materials, triangles * sizeof(uint32_t), error) &&
         receive_materials(child, record->material_count, mesh, error) &&
         (mesh_is_sound(mesh) || refuse_nonsense(child, error));
}

static enum error_code known_code(uint32_t code) {
  bool expected = code == ERROR_NOT_FOUND || code == ERROR_TOO_LARGE || code == ERROR_UNSUPPORTED ||
                  code == ERROR_SYSTEM;
  return expected ? (enum error_code)code : ERROR_BAD_FILE;
}

bool reply_receive(struct child *child, struct mesh *mesh, struct error *error) {
  unsigned warnings = 0;
  for (struct record record; child_read(child, &record, sizeof record, error);) {
    record.text[sizeof record.text - 1] = 0;
    switch (record.kind) {
    case REPLY_ACTIVITY:
      text_copy(child->activity, sizeof child->activity, record.text);
      break;
    case REPLY_WARNING:
      if (++warnings <= WARNING_LIMIT + 1)
        log_warning("%s: %s", child->path,
                    warnings > WARNING_LIMIT ? "further warnings are left out" : record.text);
      break;
    case REPLY_ERROR:
      return REFUSE(error, known_code(record.error_code), "%s", record.text);
    case REPLY_MESH:
      return receive_mesh(child, &record, mesh, error);
    default:
      return refuse_nonsense(child, error);
    }
  }
  return false;
}
