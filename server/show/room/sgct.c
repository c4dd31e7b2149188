#include "server/show/room/sgct.h"

#include "protocol/support/log.h"
#include "protocol/support/memory.h"
#include "protocol/support/text.h"
#include "sim/params/reading.h"

#include <stdio.h>
#include <string.h>

bool is_sgct(const cJSON *root) {
  return json_get(root, "nodes") || json_get(root, "masteraddress");
}

// A list that is left out counts as an empty one.
static bool first_of(const struct json_document *document, const cJSON *parent, const char *key,
                     const cJSON **first, struct error *error) {
  const cJSON *list = json_get(parent, key);
  *first = list ? list->child : NULL;
  return expect_object(document, parent, error) &&
         (!list || cJSON_IsArray(list) ||
          REFUSE_AT(document, list, error, ERROR_BAD_VALUE, "expected a list [...], got %s",
                    json_excerpt(list).text));
}

// A window's name is its title, which several may share. Such a one goes by its place instead.
static bool is_usable_name(const struct room *room, const char *name) {
  char copy[NAME_CAPACITY];
  bool usable = text_copy(copy, sizeof copy - strlen("-view000"), name) && name[0];
  text_make_printable(copy);
  usable &= !strcmp(copy, name);
  for (int i = 0; i < room->projector_count; i++)
    usable &= strcmp(room->projectors[i].name, name) != 0 &&
              strcmp(room->projectors[i].window, name) != 0;
  return usable;
}

// A mode that a browser cannot show is no reason to refuse a room whose geometry is good.
static enum stereo window_stereo(const struct json_document *document, const cJSON *window) {
  static const struct {
    const char *name;
    enum stereo stereo;
  } modes[] = {
      {"none", STEREO_MONO},
      {"no_stereo", STEREO_MONO},
      {"side_by_side", STEREO_SIDE_BY_SIDE},
      {"side_by_side_inverted", STEREO_SIDE_BY_SIDE_INVERTED},
      {"top_bottom", STEREO_TOP_BOTTOM},
      {"top_bottom_inverted", STEREO_TOP_BOTTOM_INVERTED},
  };
  const cJSON *mode = json_get(window, "stereo");
  if (!mode)
    return STEREO_MONO;
  for (size_t i = 0; i < COUNT_OF(modes); i++)
    if (!strcmp(json_text(window, "stereo", ""), modes[i].name))
      return modes[i].stereo;
  struct error warning;
  error_set(&warning, ERROR_UNSUPPORTED,
            "%s is not supported, so this window is shown without stereo. Use side_by_side or "
            "top_bottom, or their _inverted forms",
            json_excerpt(mode).text);
  json_locate(document, mode, &warning);
  log_warning("%s", warning.message);
  return STEREO_MONO;
}

static enum stereo viewport_eye(const cJSON *viewport) {
  const char *eye = json_text(viewport, "eye", "");
  return !strcmp(eye, "left") ? STEREO_LEFT : !strcmp(eye, "right") ? STEREO_RIGHT : STEREO_MONO;
}

static bool read_files(struct projector *projector, const struct json_document *document,
                       const cJSON *viewport, struct error *error) {
  static const char *const keys[ROOM_FILE_COUNT] = {"mesh", "blendmask", "blacklevelmask"};
  for (int i = 0; i < ROOM_FILE_COUNT; i++) {
    const cJSON *file = json_get(viewport, keys[i]);
    if (file && !expect_text(document, file, error))
      return false;
    if (!file || !file->valuestring[0])
      continue;
    if (i == ROOM_FILE_MESH && !path_has_extension(file->valuestring, ".data") &&
        !path_has_extension(file->valuestring, ".pfm"))
      return REFUSE_AT(
          document, file, error, ERROR_UNSUPPORTED,
          "%s is not supported; of warp meshes only Bourke's .data files and .pfm images are",
          json_excerpt(file).text);
    projector->forms[i].source = PFM_FROM_SGCT;
    if (!path_resolve(projector->files[i], document->name, file->valuestring, error))
      return REFUSE_HERE(document, file, error);
  }
  return true;
}

static bool read_viewport(struct projector *projector, const struct room *room,
                          const struct json_document *document, const cJSON *viewport,
                          struct error *error) {
  double *area = projector->viewport;
  if (!expect_object(document, viewport, error) ||
      !sgct_read_projection(document, viewport, room, projector, error) ||
      !sgct_read_vector(document, viewport, "pos", "xy", area, error) ||
      !sgct_read_vector(document, viewport, "size", "xy", area + 2, error))
    return false;
  if (area[2] <= 0 || area[3] <= 0)
    return REFUSE_AT(document, json_get(viewport, "size"), error, ERROR_BAD_VALUE,
                     "a viewport's size must be more than 0");
  area[1] = 1 - area[1] - area[3];
  return read_files(projector, document, viewport, error);
}

static bool read_window(struct room *room, const struct json_document *document,
                        const cJSON *window, const char *place, struct error *error) {
  const cJSON *viewport;
  if (!first_of(document, window, "viewports", &viewport, error))
    return false;
  const char *title = json_text(window, "name", "");
  title = is_usable_name(room, title) ? title : place;
  enum stereo stereo = window_stereo(document, window);
  bool several = viewport && viewport->next;
  for (int number = 1; viewport; viewport = viewport->next, number++) {
    char name[NAME_CAPACITY];
    snprintf(name, sizeof name, several ? "%s-view%d" : "%s", title, number);
    if (room->projector_count == PROJECTOR_LIMIT)
      return REFUSE_AT(document, viewport, error, ERROR_TOO_LARGE,
                       "a room may have at most %d projectors", PROJECTOR_LIMIT);
    if (room_find_projector(room, name))
      return REFUSE_AT(document, viewport, error, ERROR_BAD_VALUE, "the name \"%s\" is given twice",
                       name);
    struct projector *projector = room_add_projector(room, name);
    text_copy(projector->window, sizeof projector->window, several ? title : "");
    projector->stereo = stereo == STEREO_MONO ? viewport_eye(viewport) : stereo;
    if (!read_viewport(projector, room, document, viewport, error))
      return false;
  }
  return true;
}

bool sgct_read(struct room *room, const struct json_document *document, struct error *error) {
  const cJSON *user, *node, *window;
  memset(room->eye, 0, sizeof room->eye);
  if (!first_of(document, document->root, "users", &user, error) ||
      !sgct_read_vector(document, user, "pos", "xyz", room->eye, error) ||
      !first_of(document, document->root, "nodes", &node, error))
    return false;
  double separation = json_number(user, "eyeseparation", room->eye_separation);
  room->eye_separation = CLAMPED(separation, 0, 1);
  for (int node_number = 1; node; node = node->next, node_number++) {
    if (!first_of(document, node, "windows", &window, error))
      return false;
    for (int number = 1; window; window = window->next, number++) {
      char place[NAME_CAPACITY];
      snprintf(place, sizeof place, "node%d-window%d", node_number, number);
      if (!read_window(room, document, window, place, error))
        return false;
    }
  }
  return room->projector_count ||
         REFUSE_AT(document, document->root, error, ERROR_MISSING_FIELD,
                   "an SGCT set-up needs a viewport under \"nodes\", \"windows\", \"viewports\"");
}
