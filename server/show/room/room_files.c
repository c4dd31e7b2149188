#include "server/show/room/room_files.h"

#include "server/show/room/curved_room.h"
#include "server/show/room/screen.h"
#include "server/show/room/zip_part.h"
#include "sim/import/image.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static cJSON *import_mesh(const char *name, struct bytes *file, enum pfm_source source,
                          struct assets *assets, struct error *error) {
  struct warp_mesh mesh;
  if (is_pfm(file) || path_has_extension(name, ".pfm")
          ? !warp_pfm_parse(&mesh, name, file, source, error)
          : !warp_mesh_parse(&mesh, name, file, error))
    return NULL;
  struct array_layout layout = {ELEMENT_F32, {mesh.rows, mesh.columns, WARP_NODE_FLOATS}};
  cJSON *reference = assets_add_array(assets, layout, mesh.nodes);
  free(mesh.nodes);
  return reference;
}

// Lays RGBA over `ground`, and keeps one channel if it is all grey. Returns the channels left.
static uint32_t flatten(uint8_t *data, size_t count, int ground) {
  bool grey = true;
  for (uint8_t *pixel = data; pixel < data + 4 * count; pixel += 4) {
    for (int i = 0; i < 3; i++)
      pixel[i] = (uint8_t)((pixel[i] * pixel[3] + ground * (255 - pixel[3]) + 127) / 255);
    pixel[3] = 255;
    grey &= pixel[0] == pixel[1] && pixel[0] == pixel[2];
  }
  for (size_t i = 0; grey && i < count; i++)
    data[i] = data[4 * i];
  return grey ? 1 : 4;
}

static void change_gamma(uint8_t *values, size_t count, double gamma) {
  uint8_t table[256];
  for (int i = 0; i < 256; i++)
    table[i] = (uint8_t)lround(255 * pow(i / 255.0, gamma / MASK_GAMMA));
  for (size_t i = 0; i < count; i++)
    values[i] = table[values[i]];
}

static cJSON *import_file(enum room_file kind, const char *name, struct bytes *file,
                          const struct file_form *form, struct assets *assets,
                          struct error *error) {
  struct pixels pixels;
  if (kind == ROOM_FILE_MESH)
    return import_mesh(name, file, form->source, assets, error);
  if (!image_decode(file, 4, TEXTURE_SIDE_LIMIT, &pixels, error)) {
    error_locate(error, "%s", name);
    return NULL;
  }
  // Where a mask is transparent it changes nothing.
  uint32_t channels = flatten(pixels.data, (size_t)pixels.width * pixels.height,
                              kind == ROOM_FILE_BLEND_MASK ? 255 : 0);
  if (form->gamma > 0)
    change_gamma(pixels.data, (size_t)pixels.width * pixels.height * channels, form->gamma);
  struct array_layout layout = {ELEMENT_U8, {pixels.height, pixels.width, channels}};
  cJSON *reference = assets_add_array(assets, layout, pixels.data);
  free(pixels.data);
  return reference;
}

cJSON *room_file_import(enum room_file kind, const char *name, struct bytes *file,
                        struct assets *assets, struct error *error) {
  return import_file(kind, name, file, &(struct file_form){0}, assets, error);
}

static cJSON *load_file(enum room_file kind, const char *path, const struct file_form *form,
                        struct assets *assets, struct error *error) {
  char name[PATH_CAPACITY + sizeof form->part + 2];
  snprintf(name, sizeof name, "%s%s%s", path, form->part[0] ? ": " : "", form->part);
  struct bytes file = {0};
  bool ok = form->part[0] ? zip_part_read(path, form->part, IMAGE_FILE_LIMIT, &file, error)
                          : file_read(path, IMAGE_FILE_LIMIT, &file, error);
  cJSON *reference = ok ? import_file(kind, name, &file, form, assets, error) : NULL;
  bytes_free(&file);
  return reference;
}

cJSON *room_file_load(enum room_file kind, const char *path, struct assets *assets,
                      struct error *error) {
  return load_file(kind, path, &(struct file_form){0}, assets, error);
}

bool room_file_fits(enum room_file kind, const cJSON *reference) {
  const char *hash = json_text(reference, "asset", "");
  bool mesh = kind == ROOM_FILE_MESH;
  double shape[3];
  if (strlen(hash) != ASSET_HASH_CAPACITY - 1 || hash[strspn(hash, "0123456789abcdef")] ||
      strcmp(json_text(reference, "type", ""), mesh ? "f32" : "u8") != 0 ||
      cJSON_GetArraySize(reference) != 4 ||
      !json_to_numbers(json_get(reference, "shape"), shape, 3))
    return false;
  for (int i = 0; i < 2; i++)
    if (shape[i] != floor(shape[i]) || shape[i] < 1 + mesh ||
        shape[i] > (mesh ? WARP_SIDE_LIMIT : TEXTURE_SIDE_LIMIT))
      return false;
  return (mesh ? shape[2] == WARP_NODE_FLOATS : shape[2] == 1 || shape[2] == 4) &&
         json_number(reference, "bytes", 0) == shape[0] * shape[1] * shape[2] * (mesh ? 4 : 1);
}

static bool describe_output(const struct room *room, const struct projector *projector, cJSON *json,
                            struct assets *assets, struct error *error) {
  double overlaps[4] = {0};
  if (projector->curve.projection != PROJECTION_FLAT)
    curve_overlaps(room, projector, overlaps);
  else if (!projector->is_blended && !projector->is_fixed)
    screen_overlaps(room, projector, overlaps);
  cJSON_AddItemToObject(json, "overlaps", cJSON_CreateDoubleArray(overlaps, 4));
  cJSON_AddStringToObject(json, "stereo", stereo_names[projector->stereo]);
  if (projector->wall != WALL_NONE)
    cJSON_AddStringToObject(json, "wall", wall_names[projector->wall]);
  if (projector->side >= 0)
    cJSON_AddNumberToObject(json, "side", projector->side);
  if (projector->window[0]) {
    cJSON_AddStringToObject(json, "window", projector->window);
    cJSON_AddItemToObject(json, "viewport", cJSON_CreateDoubleArray(projector->viewport, 4));
  }
  for (enum room_file kind = 0; kind < ROOM_FILE_COUNT; kind++) {
    if (!projector->files[kind][0])
      continue;
    cJSON *reference =
        load_file(kind, projector->files[kind], &projector->forms[kind], assets, error);
    if (!reference)
      return REFUSE_IN(error, "projector %s: %s", projector->name, room_file_names[kind]);
    cJSON_AddItemToObject(json, room_file_names[kind], reference);
  }
  return true;
}

cJSON *room_message(const struct room *room, struct assets *assets, struct error *error) {
  cJSON *message = json_message("room");
  room_describe(room, message);
  cJSON_AddNumberToObject(message, "eye_separation", room->eye_separation);
  cJSON *item = json_get(message, "projectors")->child;
  for (int i = 0; i < room->projector_count; i++, item = item->next) {
    if (!describe_output(room, &room->projectors[i], item, assets, error)) {
      cJSON_Delete(message);
      return NULL;
    }
  }
  return message;
}
