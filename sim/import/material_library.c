#include "sim/import/material_library.h"

#include "protocol/support/memory.h"
#include "protocol/support/text.h"
#include "sim/import/lines.h"
#include "sim/import/reply.h"
#include "sim/import/side_file.h"

#include <string.h>

static void copy_color(struct lines *lines, const char *keyword, struct bytes *library) {
  double rgb[3] = {0};
  struct error error;
  bool ok = lines_number(lines, &rgb[0], &error);
  rgb[1] = rgb[2] = rgb[0]; // one number is a grey
  if (ok && lines_has_word(lines))
    ok = lines_number(lines, &rgb[1], &error) && lines_number(lines, &rgb[2], &error);
  if (ok)
    bytes_print(library, "%s %f %f %f\n", keyword, rgb[0], rgb[1], rgb[2]);
  else
    reply_warning("%s; the colour is left out", error.message);
}

// As Assimp knows it, or NULL. Only Blender means roughness by map_Ns.
static const char *map_keyword(const char *given, bool from_blender) {
  static const char *const keywords[][2] = {
      {"map_Kd", "map_Kd"}, {"map_d", "map_d"},   {"map_Ke", "map_Ke"},
      {"map_Pr", "map_Pr"}, {"norm", "norm"},     {"map_Kn", "norm"},
      {"bump", "bump"},     {"map_Bump", "bump"}, {"map_Ns", "map_Pr"},
  };
  for (size_t i = 0; i < COUNT_OF(keywords) - !from_blender; i++)
    if (!strcasecmp(given, keywords[i][0]))
      return keywords[i][1];
  return NULL;
}

static void copy_statements(struct lines *lines, struct bytes *library) {
  bool from_blender = !strncmp(lines->next, "# Blender", strlen("# Blender"));
  while (lines_next(lines)) {
    const char *keyword = lines_word(lines), *map = map_keyword(keyword, from_blender);
    // Without a colour of its own, a material would dim its texture with Assimp's grey.
    if (!strcasecmp(keyword, "newmtl"))
      bytes_print(library, "newmtl %s\nKd 1 1 1\n", lines_remainder(lines));
    else if (library->size && !strcasecmp(keyword, "Kd"))
      copy_color(lines, "Kd", library);
    else if (library->size && !strcasecmp(keyword, "Ke"))
      copy_color(lines, "Ke", library);
    else if (library->size && map && lines_has_word(lines))
      bytes_print(library, "%s %s\n", map, lines_remainder(lines));
  }
}

static bool add_file(struct model_file *input, const char *name) {
  char path[PATH_CAPACITY];
  if (!side_file_find(input->path, name, SIDE_FILE_ANYWHERE, path))
    return false;
  if (!strcmp(path, input->library_path))
    return true; // some exporters name it again before every object
  text_copy(input->library_path, sizeof input->library_path, path);
  struct bytes text = {0};
  struct error error;
  if (file_read(path, MODEL_FILE_LIMIT, &text, &error)) {
    text_normalise(&text);
    copy_statements(&(struct lines){path, (char *)text.data}, &input->material_library);
  } else {
    reply_warning("%s", error.message);
  }
  bytes_free(&text);
  return true;
}

static bool add_each_word(struct model_file *input, const char *names) {
  char copy[PATH_CAPACITY];
  text_copy(copy, sizeof copy, names);
  struct lines words = {.rest = copy};
  bool any = false;
  for (const char *name; (name = lines_word(&words));)
    any |= add_file(input, name);
  return any;
}

// People rename both files of a pair, and not the line that joins them.
static bool add_namesake(struct model_file *input) {
  char name[PATH_CAPACITY];
  const char *model = path_name(input->path);
  struct error ignored;
  return path_format(name, &ignored, "%.*s.mtl", (int)(strrchr(model, '.') - model), model) &&
         add_file(input, name);
}

void material_library_add(struct model_file *input, const char *names) {
  if (!add_file(input, names) && !add_each_word(input, names) && !add_namesake(input))
    reply_warning("its material file \"%s\" is missing; put it beside the model", names);
}

bool material_library_defines(const struct model_file *input, const char *material) {
  struct bytes statement = {0};
  bytes_print(&statement, "newmtl %s\n", material);
  const struct bytes *library = &input->material_library;
  bool found =
      library->size && memmem(library->data, library->size, statement.data, statement.size);
  bytes_free(&statement);
  return found;
}
