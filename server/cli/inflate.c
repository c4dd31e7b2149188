// Writes a drawing's body as an OBJ file, with its material and its colours beside it.
#include "sim/geometry/inflate.h"
#include "protocol/support/file.h"
#include "server/cli/commands.h"
#include "sim/import/drawing.h"
#include "sim/import/image.h"

#include <string.h>
#include <sys/stat.h>

struct model_paths {
  char library[PATH_CAPACITY], colors[PATH_CAPACITY];
};

static bool is_same_file(const char *a, const char *b) {
  struct stat first, second;
  return !stat(a, &first) && !stat(b, &second) && first.st_dev == second.st_dev &&
         first.st_ino == second.st_ino;
}

// Many programs take a space or a # in these names for the name's end.
static bool name_side_files(const struct options *options, struct model_paths *paths,
                            struct error *error) {
  char stem[PATH_CAPACITY];
  if (!path_has_extension(options->out, ".obj"))
    return REFUSE(error, ERROR_BAD_VALUE, "--out takes a name that ends in .obj, not \"%s\"",
                  options->out);
  if (!path_format(stem, error, "%.*s", (int)(strlen(options->out) - strlen(".obj")), options->out))
    return false;
  for (char *at = (char *)path_name(stem); *at; at++)
    if ((unsigned char)*at <= ' ' || *at == '#')
      *at = '_';
  if (!path_format(paths->library, error, "%s.mtl", stem) ||
      !path_format(paths->colors, error, "%s-colors.png", stem))
    return false;
  const char *written[] = {options->out, paths->library, paths->colors};
  for (int i = 0; i < 3; i++)
    if (is_same_file(written[i], options->operand))
      return REFUSE(error, ERROR_BAD_VALUE,
                    "%s would be written over the drawing; give --out another name", written[i]);
  return true;
}

static void print_obj(const struct mesh *mesh, const char *library, struct bytes *text) {
  struct corner *corners = mesh_vertex_corners(mesh);
  bytes_print(text, "mtllib %s\n", library);
  for (uint32_t v = 0; v < mesh->vertex_count; v++) {
    const float *p = mesh->positions[v], *n = corners[v].normal, *uv = corners[v].uv;
    bytes_print(text, "v %.7f %.7f %.7f\nvt %.5f %.5f\nvn %.4f %.4f %.4f\n", p[0], p[1], p[2],
                uv[0], 1 - uv[1], n[0], n[1], n[2]);
  }
  bytes_print(text, "usemtl drawing\n");
  for (uint32_t i = 0; i < 3 * mesh->triangle_count; i++) {
    uint32_t v = mesh->triangles[i / 3][i % 3] + 1;
    bytes_print(text, "%s %u/%u/%u%s", i % 3 ? "" : "f", v, v, v, i % 3 == 2 ? "\n" : "");
  }
  free(corners);
}

static bool write_model(const struct mesh *mesh, const char *path, const struct model_paths *paths,
                        struct error *error) {
  const struct bytes *colors = &mesh->materials[0].images[MAP_COLOR];
  struct bytes model = {0}, library = {0};
  print_obj(mesh, path_name(paths->library), &model);
  bytes_print(&library, "newmtl drawing\nKd 1 1 1\nmap_Kd %s\n", path_name(paths->colors));
  bool ok = file_write(path, model.data, model.size, error) &&
            file_write(paths->library, library.data, library.size, error) &&
            file_write(paths->colors, colors->data, colors->size, error);
  bytes_free(&model);
  bytes_free(&library);
  return ok;
}

static enum exit_status inflate(const struct options *options, struct error *error) {
  struct model_paths paths;
  if (!name_side_files(options, &paths, error))
    return EXIT_USAGE;
  struct bytes file = {0};
  struct mesh mesh = {0};
  bool ok = file_read(options->operand, IMAGE_FILE_LIMIT, &file, error) &&
            (drawing_inflate(&file, &mesh, error) || REFUSE_IN(error, "%s", options->operand)) &&
            write_model(&mesh, options->out, &paths, error);
  if (ok) {
    vec3 low, size;
    mesh_bounds(&mesh, low, size);
    glm_vec3_sub(size, low, size);
    cJSON *result = cJSON_CreateObject();
    cJSON_AddStringToObject(result, "model", options->out);
    cJSON_AddStringToObject(result, "colors", paths.colors);
    cJSON_AddNumberToObject(result, "triangles", mesh.triangle_count);
    cJSON_AddItemToObject(result, "size", json_rounded_floats(size, 3));
    print_result(options, result);
  }
  bytes_free(&file);
  mesh_free(&mesh);
  return ok ? EXIT_DONE : EXIT_FAILED;
}

const struct command inflate_command = {
    "inflate", "DRAWING", "Swell a drawing on white paper into a solid model, with its colours",
    "fieldcast inflate fish.jpg --out fish.obj", inflate};
