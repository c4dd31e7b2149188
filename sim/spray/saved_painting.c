#include "sim/spray/saved_painting.h"

#include "protocol/support/log.h"
#include "protocol/support/memory.h"
#include "sim/import/image.h"
#include "sim/spray/paint_transfer.h"
#include "sim/spray/params.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define PICTURE "painting.png"
#define TEXTURE "texture.png"
#define SURFACE "painting.surface"
#define MODEL "painting.obj"
#define MATERIAL "painting.mtl"
enum { SURFACE_FILE_LIMIT = 1000000000 };
// A picture whose side shrinks more than this is no longer the same painting.
enum { MOST_SHRINKING = 4 };

static const char material[] = "newmtl paint\nKd 1 1 1\nKs 0 0 0\nmap_Kd " TEXTURE "\n";

void painting_free(struct painting *painting) {
  if (!painting)
    return;
  bytes_free(&painting->surface);
  free(painting->picture);
  free(painting->owners);
  free(painting);
}

static bool exists(const char *path) {
  return !access(path, F_OK);
}

static bool move(const char *from, const char *to, struct error *error) {
  return !rename(from, to) ||
         REFUSE(error, ERROR_SYSTEM, "%s: cannot rename it: %s", from, strerror(errno));
}

static bool set_aside(const char *folder, char aside[PATH_CAPACITY], struct error *error) {
  for (int number = 1; path_format(aside, error, "%s.aside-%d", folder, number); number++)
    if (!exists(aside))
      return move(folder, aside, error);
  return false;
}

// A kill in mid-write leaves them.
static void remove_drafts(const char *folder) {
  DIR *listing = opendir(folder);
  if (!listing)
    return;
  for (struct dirent *entry; (entry = readdir(listing));)
    if (strstr(entry->d_name, ".draft-"))
      unlinkat(dirfd(listing), entry->d_name, 0);
  closedir(listing);
}

static bool read_files(struct painting *painting, const char *folder, struct error *error) {
  char path[PATH_CAPACITY];
  struct surface surface = {0};
  struct pixels pixels = {0};
  bool ok = path_format(path, error, "%s/" SURFACE, folder) &&
            file_read(path, SURFACE_FILE_LIMIT, &painting->surface, error) &&
            (surface_decode(&surface, &painting->surface, error) || REFUSE_IN(error, "%s", path)) &&
            path_format(path, error, "%s/" PICTURE, folder) &&
            image_read(path, 4, RESOLUTION_LIMIT, &pixels, error);
  painting->side = surface.side;
  painting->picture = pixels.data;
  surface_free(&surface);
  return ok && ((pixels.width == (int)surface.side && pixels.height == pixels.width) ||
                REFUSE(error, ERROR_BAD_FILE, "%s: it has %d × %d pixels, but its surface %u × %u",
                       path, pixels.width, pixels.height, surface.side, surface.side));
}

// A kill between the two renames of painting_write() leaves only the new folder.
static void finish_replacing(const char *folder) {
  char fresh[PATH_CAPACITY], picture[PATH_CAPACITY];
  struct error ignored;
  if (!exists(folder) && path_format(fresh, &ignored, "%s.new", folder) &&
      path_format(picture, &ignored, "%s/" PICTURE, fresh) && exists(picture))
    move(fresh, folder, &ignored);
}

struct painting *painting_read(const char *folder) {
  finish_replacing(folder);
  if (!exists(folder))
    return NULL;
  struct error error, second;
  struct painting *painting = allocate(1, sizeof *painting);
  if (read_files(painting, folder, &error)) {
    remove_drafts(folder);
    return painting;
  }
  painting_free(painting);
  char aside[PATH_CAPACITY];
  if (set_aside(folder, aside, &second))
    log_warning("%s; the painting starts blank, and the old one is kept in %s", error.message,
                aside);
  else
    log_warning("%s; the painting starts blank (%s)", error.message, second.message);
  return NULL;
}

static bool write_file(const char *folder, const char *name, const void *data, size_t size,
                       struct error *error) {
  char path[PATH_CAPACITY];
  return path_format(path, error, "%s/%s", folder, name) &&
         file_write_atomically(path, data, size, error);
}

static bool write_png(const char *folder, const char *name, const uint8_t *data, uint32_t side,
                      int channels, struct error *error) {
  struct bytes png = {0};
  image_encode(&(struct pixels){(uint8_t *)data, (int)side, (int)side, channels}, false, &png);
  bool ok = png.size ? write_file(folder, name, png.data, png.size, error)
                     : REFUSE(error, ERROR_SYSTEM, "%s/%s: no memory to encode it", folder, name);
  bytes_free(&png);
  return ok;
}

bool painting_write_picture(const struct painting *painting, const uint8_t *picture,
                            const char *folder, struct error *error) {
  return write_png(folder, PICTURE, picture, painting->side, 4, error);
}

// Most programs ignore a texture's alpha, so theirs has the objects' own colours under the paint.
bool painting_write_texture(const struct painting *painting, const uint8_t *picture,
                            const char *folder, struct error *error) {
  size_t count = (size_t)painting->side * painting->side;
  uint8_t *flat = allocate(count, 3);
  for (size_t i = 0; i < count; i++) {
    const uint8_t *paint = picture + 4 * i, *under = painting->objects[painting->owners[i]].color;
    for (int k = 0; k < 3; k++)
      flat[3 * i + k] = (uint8_t)((paint[k] * paint[3] + under[k] * (255 - paint[3]) + 127) / 255);
  }
  bool ok = write_png(folder, TEXTURE, flat, painting->side, 3, error);
  free(flat);
  return ok;
}

static void print_mesh(const struct mesh *mesh, const float to_world[16], size_t first_vertex,
                       struct bytes *text) {
  mat4 pose;
  memcpy(pose, to_world, sizeof pose);
  for (uint32_t v = 0; v < mesh->vertex_count; v++) {
    vec3 p;
    glm_mat4_mulv3(pose, mesh->positions[v], 1, p);
    bytes_print(text, "v %.7g %.7g %.7g\n", p[0], p[1], p[2]);
  }
  for (uint32_t t = 0; t < mesh->triangle_count; t++) {
    const uint32_t *v = mesh->triangles[t];
    for (int k = 0; k < 3; k++)
      bytes_print(text, "vt %.6f %.6f\n", mesh->corners[t][k].atlas_uv[0],
                  1 - mesh->corners[t][k].atlas_uv[1]);
    bytes_print(text, "f %zu/-3 %zu/-2 %zu/-1\n", first_vertex + v[0], first_vertex + v[1],
                first_vertex + v[2]);
  }
}

static bool write_model(const struct painting *painting, const char *folder, struct error *error) {
  struct surface surface;
  struct bytes text = {0};
  bool ok = surface_decode(&surface, &painting->surface, error);
  bytes_print(&text, "mtllib " MATERIAL "\n");
  size_t first_vertex = 1;
  for (int m = 0; ok && m < surface.count; m++) {
    bytes_print(&text, "o %s\nusemtl paint\n", surface.names[m]);
    print_mesh(surface.meshes[m], painting->objects[m].to_world, first_vertex, &text);
    first_vertex += surface.meshes[m]->vertex_count;
  }
  ok = ok && write_file(folder, MODEL, text.data, text.size, error) &&
       write_file(folder, MATERIAL, material, strlen(material), error);
  bytes_free(&text);
  surface_free(&surface);
  return ok;
}

// The side of the picture in the folder, if all of its paint has gone on into `next`. Otherwise 0.
static uint32_t side_if_resampled(const char *folder, const struct painting *next) {
  char path[PATH_CAPACITY];
  struct bytes file = {0};
  struct surface surface = {0};
  struct error ignored;
  bool resampled = path_format(path, &ignored, "%s/" SURFACE, folder) &&
                   file_read(path, SURFACE_FILE_LIMIT, &file, &ignored) &&
                   surface_decode(&surface, &file, &ignored) &&
                   surface.side <= MOST_SHRINKING * next->side &&
                   paint_transfer_moves_all(&file, &next->surface);
  uint32_t side = resampled ? surface.side : 0;
  surface_free(&surface);
  bytes_free(&file);
  return side;
}

// Takes only the files that painting_write() makes. True if no such folder is left.
static bool remove_folder(const char *folder) {
  static const char *const names[] = {PICTURE, TEXTURE, SURFACE, MODEL, MATERIAL};
  char path[PATH_CAPACITY];
  struct error ignored;
  remove_drafts(folder);
  for (size_t i = 0; i < COUNT_OF(names); i++)
    if (path_format(path, &ignored, "%s/%s", folder, names[i]))
      unlink(path);
  return !rmdir(folder) || errno == ENOENT;
}

// Each change of quality resamples the painting, so of those only the last of each size is kept.
static bool make_way_for(const struct painting *next, const char *folder, char kept[PATH_CAPACITY],
                         struct error *error) {
  uint32_t side = side_if_resampled(folder, next);
  return side && path_format(kept, error, "%s.resampled-%u", folder, side) && remove_folder(kept)
             ? move(folder, kept, error)
             : set_aside(folder, kept, error);
}

bool painting_write(const struct painting *painting, const uint8_t *picture, const char *folder,
                    struct error *error) {
  char fresh[PATH_CAPACITY], stale[PATH_CAPACITY], aside[PATH_CAPACITY];
  if (!path_format(fresh, error, "%s.new", folder) || !folder_create(fresh, 0700, error) ||
      !path_format(stale, error, "%s/" PICTURE, fresh))
    return false;
  unlink(stale); // the picture comes last, and shows that the folder is whole
  remove_drafts(fresh);
  if (!write_file(fresh, SURFACE, painting->surface.data, painting->surface.size, error) ||
      !write_model(painting, fresh, error) ||
      !painting_write_texture(painting, picture, fresh, error) ||
      !painting_write_picture(painting, picture, fresh, error))
    return false;
  if (exists(folder)) {
    if (!make_way_for(painting, folder, aside, error))
      return false;
    log_info("the painting's objects or resolution changed; the old one is kept in %s", aside);
  }
  return move(fresh, folder, error);
}
