#include "sim/spray/store.h"

#include "protocol/support/clock.h"
#include "protocol/support/log.h"
#include "protocol/support/memory.h"
#include "protocol/support/text.h"
#include "protocol/support/thread.h"

#include <string.h>
#include <unistd.h>

#define SAVE_DELAY_SECONDS 2.0
#define RETRY_SECONDS 15.0

static pthread_mutex_t stores_lock = PTHREAD_MUTEX_INITIALIZER;
static struct store *stores;

static void save_after(struct store *store, double seconds) {
  if (store->unsaved)
    return;
  store->unsaved = true;
  store->save_at = clock_seconds() + seconds;
  pthread_cond_signal(&store->wake);
}

void store_mark_changed(struct store *store) {
  store->version++;
  save_after(store, SAVE_DELAY_SECONDS);
}

void store_replace(struct store *store, struct painting *painting) {
  struct painting *old = store->painting;
  store->painting = painting;
  store->version++;
  if (!old)
    return;
  store->replaced = reserve(store->replaced, &store->replaced_capacity, store->replaced_count + 1,
                            sizeof(struct painting *));
  store->replaced[store->replaced_count++] = old;
  pthread_cond_signal(&store->wake);
  if (surface_checksum(&old->surface) != surface_checksum(&painting->surface))
    save_after(store, SAVE_DELAY_SECONDS);
}

static bool is_blank(const uint8_t *picture, uint32_t side) {
  for (size_t i = 0; i < (size_t)side * side; i++)
    if (picture[4 * i + 3])
      return false;
  return true;
}

static bool has_changed_since(struct store *store, uint64_t version) {
  pthread_mutex_lock(&store->lock);
  bool changed = store->version != version && store->unsaved;
  pthread_mutex_unlock(&store->lock);
  return changed;
}

static bool write_out(struct store *store, const struct painting *painting, const uint8_t *picture,
                      uint64_t version, bool saves_blank, struct error *error) {
  uint64_t checksum = surface_checksum(&painting->surface);
  bool exists = !access(store->folder, F_OK);
  // The texture is only for other programs, so it can wait for a lull.
  if (exists && checksum == store->surface_on_disk)
    return painting_write_picture(painting, picture, store->folder, error) &&
           (has_changed_since(store, version) ||
            painting_write_texture(painting, picture, store->folder, error));
  if (!exists && !saves_blank && is_blank(picture, painting->side))
    return true;
  if (!painting_write(painting, picture, store->folder, error))
    return false;
  store->surface_on_disk = checksum;
  return true;
}

// Called, and returns, with the lock held.
static void save(struct store *store, const struct painting *painting) {
  uint64_t version = painting == store->painting ? store->version : 0;
  uint8_t *picture = duplicate(painting->picture, (size_t)painting->side * painting->side, 4);
  bool saves_blank = store->saves_blank;
  pthread_mutex_unlock(&store->lock);
  struct error error;
  bool ok = write_out(store, painting, picture, version, saves_blank, &error);
  free(picture);
  if (!ok && !store->failing)
    log_error("the painting is not being saved: %s", error.message);
  if (ok && store->failing)
    log_info("%s: the painting is being saved again", store->folder);
  pthread_mutex_lock(&store->lock);
  store->failing = !ok;
  if (!ok && !store->closing)
    save_after(store, RETRY_SECONDS);
}

// One whose surface has gone may hold paint that the next could not take, so it is saved first.
static void retire_oldest(struct store *store) {
  struct painting *old = store->replaced[0];
  memmove(store->replaced, store->replaced + 1,
          --store->replaced_count * sizeof(struct painting *));
  const struct painting *next = store->replaced_count ? store->replaced[0] : store->painting;
  if (old->owners && surface_checksum(&old->surface) != surface_checksum(&next->surface))
    save(store, old);
  painting_free(old);
}

static void save_until_closed(void *context) {
  struct store *store = context;
  pthread_mutex_lock(&store->lock);
  while (!store->closing || store->unsaved || store->replaced_count) {
    struct timespec due = clock_timespec(store->save_at);
    if (store->replaced_count) {
      retire_oldest(store);
    } else if (!store->unsaved) {
      pthread_cond_wait(&store->wake, &store->lock);
    } else if (!store->closing && clock_seconds() < store->save_at) {
      pthread_cond_timedwait(&store->wake, &store->lock, &due);
    } else {
      store->unsaved = false;
      save(store, store->painting);
    }
  }
  pthread_mutex_unlock(&store->lock);
}

static struct store *create_store(const char *folder) {
  struct store *store = allocate(1, sizeof *store);
  text_copy(store->folder, sizeof store->folder, folder);
  store->painting = painting_read(folder);
  store->surface_on_disk = store->painting ? surface_checksum(&store->painting->surface) : 0;
  pthread_condattr_t attributes;
  pthread_condattr_init(&attributes);
  pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
  pthread_cond_init(&store->wake, &attributes);
  pthread_condattr_destroy(&attributes);
  pthread_mutex_init(&store->lock, NULL);
  store->thread = thread_start(THREAD_SAVE, save_until_closed, store);
  return store;
}

struct store *store_open(const char *folder) {
  pthread_mutex_lock(&stores_lock);
  struct store **slot = &stores;
  while (*slot && strcmp((*slot)->folder, folder) != 0)
    slot = &(*slot)->next;
  struct store *store = *slot = *slot ? *slot : create_store(folder);
  store->users++;
  pthread_mutex_unlock(&stores_lock);
  return store;
}

static void destroy_store(struct store *store) {
  pthread_mutex_lock(&store->lock);
  store->closing = true;
  pthread_cond_signal(&store->wake);
  pthread_mutex_unlock(&store->lock);
  pthread_join(store->thread, NULL);
  pthread_cond_destroy(&store->wake);
  pthread_mutex_destroy(&store->lock);
  painting_free(store->painting);
  free(store->replaced);
  free(store);
}

// The list stays locked until the last save is over, so that nobody reads the folder before.
void store_close(struct store *store) {
  pthread_mutex_lock(&stores_lock);
  if (--store->users == 0) {
    struct store **slot = &stores;
    while (*slot != store)
      slot = &(*slot)->next;
    *slot = store->next;
    destroy_store(store);
  }
  pthread_mutex_unlock(&stores_lock);
}
