#include "sim/wave/map_cache.h"

#include "protocol/support/file.h"
#include "protocol/support/log.h"
#include "sim/geometry/sphere_map.h"

#include <dirent.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

#define FOLDER "%s/atlas"

// Raise it whenever a mesh would get another map, so that a run does not depend on its cache.
enum { VERSION = 1 };

struct header {
  char magic[8];
  uint32_t version, vertex_count;
  uint64_t checksum;
};

static size_t map_size(const struct mesh *mesh) {
  return mesh->vertex_count * sizeof(struct precise);
}

static struct header header_for(const struct mesh *mesh, const struct precise *places) {
  return (struct header){"FCSPHERE", VERSION, mesh->vertex_count,
                         XXH3_64bits(places, map_size(mesh))};
}

static bool find_path(char path[PATH_CAPACITY], const char *state_folder, const struct mesh *mesh,
                      struct error *error) {
  XXH128_hash_t hash = XXH3_128bits_withSeed(
      mesh->positions, mesh->vertex_count * sizeof(vec3),
      XXH3_64bits(mesh->triangles, mesh->triangle_count * sizeof(uint32_t[3])));
  return path_format(path, error, FOLDER "/%016" PRIx64 "%016" PRIx64 ".sphere", state_folder,
                     hash.high64, hash.low64);
}

bool map_cache_read(const char *state_folder, const struct mesh *mesh, struct precise *places) {
  char path[PATH_CAPACITY];
  struct error error;
  if (!state_folder || !find_path(path, state_folder, mesh, &error) || access(path, F_OK))
    return false;
  struct bytes file = {0};
  size_t size = sizeof(struct header) + map_size(mesh);
  bool ok = file_read(path, size, &file, &error) && file.size == size;
  if (ok) {
    memcpy(places, file.data + sizeof(struct header), map_size(mesh));
    struct header expected = header_for(mesh, places);
    ok = !memcmp(file.data, &expected, sizeof expected) && sphere_map_is_sound(mesh, places);
  }
  bytes_free(&file);
  if (ok)
    utimensat(AT_FDCWD, path, NULL, 0);
  else
    log_warning("%s is damaged or of another version; the map is made again", path);
  return ok;
}

static bool is_older(struct timespec a, struct timespec b) {
  return a.tv_sec != b.tv_sec ? a.tv_sec < b.tv_sec : a.tv_nsec < b.tv_nsec;
}

// Returns whether it removed one.
static bool remove_oldest_if_full(DIR *folder, size_t coming) {
  char oldest[sizeof((struct dirent *)0)->d_name] = "";
  struct timespec oldest_use = {0};
  size_t count = 0, size = coming;
  rewinddir(folder);
  for (const struct dirent *entry; (entry = readdir(folder));) {
    struct stat status;
    if (!strstr(entry->d_name, ".sphere") ||
        fstatat(dirfd(folder), entry->d_name, &status, AT_SYMLINK_NOFOLLOW) ||
        !S_ISREG(status.st_mode))
      continue;
    size += (size_t)status.st_size;
    if (!count++ || is_older(status.st_mtim, oldest_use)) {
      oldest_use = status.st_mtim;
      memcpy(oldest, entry->d_name, strlen(entry->d_name) + 1);
    }
  }
  return (count >= MAP_CACHE_FILE_LIMIT || size > MAP_CACHE_BYTE_LIMIT) &&
         !unlinkat(dirfd(folder), oldest, 0);
}

static bool make_space(const char *state_folder, size_t coming, struct error *error) {
  char path[PATH_CAPACITY];
  if (!path_format(path, error, FOLDER, state_folder) || !folder_create(path, 0700, error))
    return false;
  DIR *folder = opendir(path);
  if (!folder)
    return REFUSE(error, ERROR_SYSTEM, "%s cannot be listed", path);
  while (remove_oldest_if_full(folder, coming))
    continue;
  closedir(folder);
  return true;
}

void map_cache_write(const char *state_folder, const struct mesh *mesh,
                     const struct precise *places) {
  if (!state_folder)
    return;
  struct header header = header_for(mesh, places);
  struct bytes file = {0};
  bytes_append(&file, &header, sizeof header);
  bytes_append(&file, places, map_size(mesh));
  char path[PATH_CAPACITY];
  struct error error;
  if (!make_space(state_folder, file.size, &error) ||
      !find_path(path, state_folder, mesh, &error) ||
      !file_write_atomically(path, file.data, file.size, &error))
    log_warning("the sphere map is not kept: %s", error.message);
  bytes_free(&file);
}
