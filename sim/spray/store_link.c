#include "sim/spray/store_link.h"

#include "protocol/support/text.h"
#include "sim/engine/scene.h"
#include "sim/spray/painting_folder.h"

#include <string.h>

static size_t picture_size(const struct canvas *canvas) {
  return 4 * (size_t)canvas->side * canvas->side;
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
static void copy_stored_paint(struct store_link *link, struct store *store) {
  struct canvas *canvas = link->canvas;
  const struct painting *kept = store->painting;
  if (store == link->store)
    link->version = store->version;
  if (!kept)
    return;
  struct bytes surface = {0};
  if (surface_checksum(&kept->surface) != link->planned_for)
    bytes_append(&surface, kept->surface.data, kept->surface.size);
  uint8_t *picture = duplicate(kept->picture, (size_t)kept->side * kept->side, 4);
  pthread_mutex_unlock(&store->lock);
  if (surface.size) {
    paint_transfer_free(&link->transfer);
    paint_transfer_plan(&link->transfer, &surface, &link->own->surface, canvas->side,
                        link->on_room);
    link->planned_for = surface_checksum(&surface);
  }
  paint_transfer_apply(&link->transfer, picture, canvas->picture);
  canvas_start_from_picture(canvas);
  memcpy(link->own->picture, canvas->picture, picture_size(canvas));
  free(picture);
  bytes_free(&surface);
  pthread_mutex_lock(&store->lock);
}

static void inherit(struct store_link *link, const char *folder) {
  struct store *other = store_open(folder);
  pthread_mutex_lock(&other->lock);
  copy_stored_paint(link, other);
  pthread_mutex_unlock(&other->lock);
  store_close(other);
}

bool store_link_open(struct store_link *link, const struct simulation *simulation,
                     const struct texel_map *map, struct canvas *canvas, struct error *error) {
  const struct scene *scene = simulation->scene;
  if (!scene->setup.state_folder)
    return true;
  struct painting_folders folders;
  if (!painting_folders_find(&folders, simulation, error))
    return false;
  progress_report(simulation->progress, "reading the painting");
  *link = (struct store_link){store_open(folders.own), canvas, describe(simulation, map)};
  for (int m = 0; m < simulation->object_count; m++)
    link->on_room[m] = simulation->objects[m]->is_room;
  pthread_mutex_lock(&link->store->lock);
  link->inherited = !link->store->painting && folders.other_room[0];
  copy_stored_paint(link, link->store);
  pthread_mutex_unlock(&link->store->lock);
  if (link->inherited)
    inherit(link, folders.other_room);
  return true;
}

bool store_link_take_over(struct store_link *link) {
  struct store *store = link->store;
  if (!link->own)
    return false;
  pthread_mutex_lock(&store->lock);
  store->writer = link;
  if (link->version != store->version)
    copy_stored_paint(link, store);
  store_replace(store, link->own);
  if (link->inherited) {
    store->saves_blank = true;
    store_mark_changed(store);
  }
  pthread_mutex_unlock(&store->lock);
  link->own = NULL;
  paint_transfer_free(&link->transfer);
  return true;
}

static void change_store(struct store_link *link, uint32_t changed_count, bool wipe) {
  struct store *store = link->store;
  if (!store)
    return;
  pthread_mutex_lock(&store->lock);
  if (store->writer == link) {
    if (wipe)
      memset(store->painting->picture, 0, picture_size(link->canvas));
    canvas_copy_changes(link->canvas, changed_count, store->painting->picture);
    store_mark_changed(store);
  }
  pthread_mutex_unlock(&store->lock);
}

void store_link_update(struct store_link *link, uint32_t changed_count) {
  change_store(link, changed_count, false);
}

void store_link_wipe(struct store_link *link) {
  change_store(link, 0, true);
}

void store_link_close(struct store_link *link) {
  if (link->store)
    store_close(link->store);
  painting_free(link->own);
  paint_transfer_free(&link->transfer);
}
