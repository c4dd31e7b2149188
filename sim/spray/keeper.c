#include "sim/spray/keeper.h"

#include "protocol/support/text.h"
#include "sim/engine/scene.h"

#include <ctype.h>
#include <string.h>

static size_t picture_size(const struct canvas *canvas) {
  return 4 * (size_t)canvas->side * canvas->side;
}

static void append_escaped(struct bytes *path, const char *name) {
  bytes_print(path, "/");
  for (const unsigned char *c = (const unsigned char *)name; *c; c++)
    bytes_print(path, isalnum(*c) || *c == '-' || *c == '_' || *c > 127 ? "%c" : "%%%02X", *c);
}

static struct painting *describe(const struct simulation *simulation, const struct texel_map *map) {
  size_t count = (size_t)map->side * map->side;
  struct painting *painting = allocate(1, sizeof *painting);
  struct surface surface = {map->side, simulation->object_count};
  for (int m = 0; m < surface.count; m++) {
    struct object *object = simulation->objects[m];
    text_copy(surface.names[m], NAME_CAPACITY, object->name);
    surface.meshes[m] = &object->mesh;
    memcpy(painting->objects[m].to_world, object->to_world, sizeof(mat4));
    for (int k = 0; k < 3; k++)
      painting->objects[m].color[k] = (uint8_t)lrint(255 * object->params->color[k]);
  }
  surface_encode(&surface, &painting->surface);
  painting->side = map->side;
  painting->picture = allocate(count, 4);
  painting->owners = allocate(count, 1);
  for (size_t i = 0; i < count; i++)
    painting->owners[i] = map->texels[i].mesh;
  return painting;
}

// Called, and returns, with the store's lock held. The slow parts run without it, as the scene that
// still runs must not wait for them.
static void take_paint(struct keeper *keeper) {
  struct store *store = keeper->store;
  struct canvas *canvas = keeper->canvas;
  const struct painting *kept = store->painting;
  keeper->version = store->version;
  if (!kept)
    return;
  struct bytes surface = {0};
  if (surface_checksum(&kept->surface) != keeper->planned_for)
    bytes_append(&surface, kept->surface.data, kept->surface.size);
  uint8_t *picture = duplicate(kept->picture, (size_t)kept->side * kept->side, 4);
  pthread_mutex_unlock(&store->lock);
  if (surface.size) {
    carry_free(&keeper->carry);
    carry_plan(&keeper->carry, &surface, &keeper->own->surface, canvas->side);
    keeper->planned_for = surface_checksum(&surface);
  }
  carry_picture(&keeper->carry, picture, canvas->picture);
  canvas_start_from_picture(canvas);
  memcpy(keeper->own->picture, canvas->picture, picture_size(canvas));
  free(picture);
  bytes_free(&surface);
  pthread_mutex_lock(&store->lock);
}

bool keeper_open(struct keeper *keeper, const struct simulation *simulation,
                 const struct texel_map *map, struct canvas *canvas, struct error *error) {
  const struct scene *scene = simulation->scene;
  if (!scene->setup.state_folder)
    return true;
  struct bytes names = {0};
  char folder[PATH_CAPACITY];
  append_escaped(&names, scene->spec.name);
  append_escaped(&names, simulation->name);
  bool ok = path_format(folder, error, "%s/paintings%s", scene->setup.state_folder, names.data);
  bytes_free(&names);
  if (!ok)
    return false;
  progress_report(simulation->progress, "reading the painting");
  *keeper = (struct keeper){store_open(folder), canvas, describe(simulation, map)};
  pthread_mutex_lock(&keeper->store->lock);
  take_paint(keeper);
  pthread_mutex_unlock(&keeper->store->lock);
  return true;
}

bool keeper_take_over(struct keeper *keeper) {
  struct store *store = keeper->store;
  if (!keeper->own)
    return false;
  pthread_mutex_lock(&store->lock);
  store->painter = keeper;
  if (keeper->version != store->version)
    take_paint(keeper);
  store_replace(store, keeper->own);
  pthread_mutex_unlock(&store->lock);
  keeper->own = NULL;
  carry_free(&keeper->carry);
  return true;
}

static void change_store(struct keeper *keeper, uint32_t changed_count, bool wipe) {
  struct store *store = keeper->store;
  if (!store)
    return;
  pthread_mutex_lock(&store->lock);
  if (store->painter == keeper) {
    if (wipe)
      memset(store->painting->picture, 0, picture_size(keeper->canvas));
    canvas_copy_changes(keeper->canvas, changed_count, store->painting->picture);
    store_mark_changed(store);
  }
  pthread_mutex_unlock(&store->lock);
}

void keeper_keep(struct keeper *keeper, uint32_t changed_count) {
  change_store(keeper, changed_count, false);
}

void keeper_wipe(struct keeper *keeper) {
  change_store(keeper, 0, true);
}

void keeper_close(struct keeper *keeper) {
  if (keeper->store)
    store_close(keeper->store);
  painting_free(keeper->own);
  carry_free(&keeper->carry);
}
