#include "server/host/sketch_host.h"

#include "protocol/support/clock.h"
#include "protocol/support/log.h"
#include "protocol/support/memory.h"
#include "protocol/support/thread.h"
#include "server/live/saved_sketches.h"
#include "sim/sketches/sketch_body.h"

#include <stdio.h>
#include <stdlib.h>

// After a restart many are to be inflated, and a guest's new one must not wait for them all.
#define BATCH_SECONDS 0.1
#define RETRY_SECONDS 5.0

// Each belongs to the pool while it is `busy`.
struct inflating {
  uv_work_t work;
  bool busy;
  struct gallery wanted; // the sketches to choose from
  cJSON *references;     // by id, of the bodies that were made
  struct assets assets;
};

struct saving {
  uv_work_t work;
  bool busy;
  struct gallery saved, wanted;
  struct error outcome;
  double failed_at; // or 0
};

struct sketch_host {
  struct hub *hub;
  struct director *director;
  const char *state_folder;
  struct gallery gallery; // as last seen
  cJSON *references;      // by id, of the bodies in `assets`
  struct assets assets;
  cJSON *told; // the last notices, by type
  struct inflating inflating;
  struct saving saving;
};

struct key {
  char text[16];
};

static struct key key_of(uint32_t id) {
  struct key key;
  snprintf(key.text, sizeof key.text, "%u", id);
  return key;
}

// Adds the assets that it names to `named`.
static cJSON *list_bodies(const struct sketch_host *host, bool shown, cJSON *kept,
                          struct assets *named) {
  const struct exhibit *list[SKETCH_LIMIT + 1];
  cJSON *bodies = cJSON_CreateArray();
  for (int i = 0, count = gallery_list(&host->gallery, shown, list); i < count; i++) {
    struct key key = key_of(list[i]->id);
    const cJSON *reference = json_get(host->references, key.text);
    if (!reference)
      continue;
    const struct asset *asset = assets_find(&host->assets, json_text(reference, "asset", ""));
    assets_add_packed(named, asset->hash, asset->packed.data, asset->packed.size);
    cJSON_AddItemToObject(kept, key.text, cJSON_Duplicate(reference, true));
    cJSON *entry = cJSON_CreateObject();
    cJSON_AddNumberToObject(entry, "id", list[i]->id);
    cJSON_AddItemToObject(entry, "body", cJSON_Duplicate(reference, true));
    cJSON_AddItemToArray(bodies, entry);
  }
  return bodies;
}

static void tell_if_changed(struct sketch_host *host, cJSON *notice) {
  if (!cJSON_Compare(notice, json_get(host->told, json_text(notice, "type", "")), true))
    feed_notice(&host->hub->feed, cJSON_Duplicate(notice, true));
  json_keep_by_type(host->told, notice);
}

// A body is fetched by its hash, and only operators are told those of the ones that wait.
static void tell(struct sketch_host *host) {
  ASSERT_THREAD(THREAD_LOOP);
  struct assets named = {0};
  cJSON *kept = cJSON_CreateObject();
  cJSON *shown = json_message("sketches"), *waiting = json_message("waiting_sketches");
  cJSON_AddBoolToObject(shown, "approval", host->gallery.needs_approval);
  cJSON_AddNumberToObject(shown, "limit", host->gallery.limit);
  cJSON_AddItemToObject(shown, "sketches", list_bodies(host, true, kept, &named));
  cJSON_AddStringToObject(waiting, "for", "operators");
  cJSON_AddItemToObject(waiting, "sketches", list_bodies(host, false, kept, &named));
  assets_free(&host->assets);
  cJSON_Delete(host->references);
  host->assets = named;
  host->references = kept;
  hub_attach_sketches(host->hub, &host->assets);
  tell_if_changed(host, shown);
  tell_if_changed(host, waiting);
}

static void inflate_newest(uv_work_t *work) {
  ASSERT_THREAD(THREAD_OTHER);
  struct inflating *inflating = &((struct sketch_host *)work->data)->inflating;
  struct gallery *wanted = &inflating->wanted;
  for (double until = clock_seconds() + BATCH_SECONDS; wanted->count && clock_seconds() < until;) {
    const struct exhibit *newest = wanted->exhibits;
    for (int i = 1; i < wanted->count; i++)
      newest = wanted->exhibits[i].id > newest->id ? &wanted->exhibits[i] : newest;
    cJSON_AddItemToObject(inflating->references, key_of(newest->id).text,
                          sketch_add_body(newest->sketch, &inflating->assets));
    gallery_remove(wanted, newest->id, &(struct error){0});
  }
}

static void after_inflating(uv_work_t *work, int status) {
  (void)status;
  struct sketch_host *host = work->data;
  struct inflating *inflating = &host->inflating;
  for (const cJSON *made = inflating->references->child; made; made = made->next) {
    const struct asset *asset = assets_find(&inflating->assets, json_text(made, "asset", ""));
    assets_add_packed(&host->assets, asset->hash, asset->packed.data, asset->packed.size);
    json_put(host->references, made->string, cJSON_Duplicate(made, true));
  }
  cJSON_Delete(inflating->references);
  assets_free(&inflating->assets);
  gallery_clear(&inflating->wanted);
  inflating->busy = false;
  tell(host);
}

static void start_inflating(struct sketch_host *host) {
  struct inflating *inflating = &host->inflating;
  if (inflating->busy || cJSON_GetArraySize(host->references) == host->gallery.count)
    return;
  gallery_copy(&inflating->wanted, &host->gallery);
  for (int i = 0; i < host->gallery.count; i++)
    if (json_get(host->references, key_of(host->gallery.exhibits[i].id).text))
      gallery_remove(&inflating->wanted, host->gallery.exhibits[i].id, &(struct error){0});
  inflating->references = cJSON_CreateObject();
  inflating->busy = true;
  uv_queue_work(host->hub->loop, &inflating->work, inflate_newest, after_inflating);
}

static void save(uv_work_t *work) {
  ASSERT_THREAD(THREAD_OTHER);
  struct sketch_host *host = work->data;
  struct saving *saving = &host->saving;
  if (saved_sketches_update(host->state_folder, &saving->saved, &saving->wanted, &saving->outcome))
    saving->outcome.code = ERROR_NONE;
}

static void after_saving(uv_work_t *work, int status) {
  (void)status;
  struct saving *saving = &((struct sketch_host *)work->data)->saving;
  bool failed = saving->outcome.code != ERROR_NONE;
  if (failed && saving->failed_at == 0)
    log_error("%s. The sketches are saved when they can be", saving->outcome.message);
  saving->failed_at = failed ? clock_seconds() : 0;
  saving->busy = false;
}

static void start_saving(struct sketch_host *host, double retry_seconds) {
  struct saving *saving = &host->saving;
  bool retries = saving->failed_at > 0 && clock_seconds() - saving->failed_at >= retry_seconds;
  if (saving->busy || !(director_update_gallery(host->director, &saving->wanted) || retries))
    return;
  saving->busy = true;
  uv_queue_work(host->hub->loop, &saving->work, save, after_saving);
}

void sketch_host_follow(struct sketch_host *host) {
  ASSERT_THREAD(THREAD_LOOP);
  if (director_update_gallery(host->director, &host->gallery))
    tell(host);
  start_inflating(host);
  start_saving(host, RETRY_SECONDS);
}

struct sketch_host *sketch_host_start(struct hub *hub, struct director *director,
                                      const char *state_folder) {
  struct sketch_host *host = allocate(1, sizeof *host);
  host->hub = hub;
  host->director = director;
  host->state_folder = state_folder;
  host->told = cJSON_CreateObject();
  host->inflating.work.data = host->saving.work.data = host;
  struct gallery restored;
  saved_sketches_load(state_folder, &restored);
  gallery_copy(&host->saving.saved, &restored);
  // Approval may be on because the rules could not be read. They must then be written again.
  if (restored.needs_approval)
    host->saving.saved.limit = 0;
  director_restore_gallery(director, &restored);
  sketch_host_follow(host);
  return host;
}

void sketch_host_stop(struct sketch_host *host) {
  for (int round = 0; round < 2; round++) {
    if (round)
      start_saving(host, 0);
    while (host->saving.busy || host->inflating.busy)
      uv_run(host->hub->loop, UV_RUN_ONCE);
  }
  gallery_clear(&host->gallery);
  gallery_clear(&host->saving.saved);
  gallery_clear(&host->saving.wanted);
  assets_free(&host->assets);
  cJSON_Delete(host->references);
  cJSON_Delete(host->told);
  free(host);
}
