#include "sim/picture/input.h"

#include "protocol/support/choices.h"
#include "sim/engine/scene.h"
#include "sim/picture/footage.h"
#include "sim/picture/sheet_view.h"

#include <string.h>

// It has a source, footage, or neither.
struct picture_input {
  struct picture_source *source;
  struct sheet_view view; // of a source that has sheets
  struct footage *footage;
  struct picture_image blank;
  const struct picture_layout *layout;
};

static bool find_source(struct simulation *asker, const char *name, struct picture_source **source,
                        struct error *error) {
  struct choices choices = {.given = name};
  for (int i = 0; i < asker->scene->spec.simulation_count; i++) {
    struct simulation *other = &asker->scene->simulations[i];
    if (other != asker)
      choices_add(&choices, other->name);
    if (strcmp(other->name, name) != 0)
      continue;
    if (!simulation_require(other, error))
      return false;
    *source = other->picture;
    return *source || REFUSE(error, ERROR_BAD_VALUE, "\"%s\" is of type %s, which has no picture",
                             name, other->type->name);
  }
  if (asker->scene->spec.simulation_count == 1)
    return REFUSE(error, ERROR_UNKNOWN_NAME,
                  "\"%s\" is no file, and the scene has no other simulation", name);
  return REFUSE_CHOICE(&choices, "file or simulation", error);
}

struct picture_input *picture_input_open(struct simulation *asker, struct picture *onto,
                                         const char *value, struct error *error) {
  struct picture_target target = {0};
  if (onto)
    target = (struct picture_target){&onto->layout, onto->columns, onto->rows};
  return picture_input_open_onto(asker, target, value, error);
}

struct picture_input *picture_input_open_onto(struct simulation *asker, struct picture_target onto,
                                              const char *value, struct error *error) {
  struct picture_input input = {.blank = {.columns = 1, .rows = 1}};
  if (!value[0])
    picture_image_fill(&input.blank, asker->gpu, (uint8_t[4]){0});
  else if (param_names_simulation(value) ? !find_source(asker, value, &input.source, error)
                                         : !(input.footage = footage_open(asker, value, 0, error)))
    return NULL;
  if (input.source && input.source->sheets.count)
    input.view =
        sheet_view_create(asker->gpu, &input.source->sheets, onto.layout, onto.columns, onto.rows);
  input.layout = input.view.by_place ? onto.layout : input.source ? input.source->layout : NULL;
  return duplicate(&input, 1, sizeof input);
}

const struct picture_layout *picture_input_layout(const struct picture_input *input) {
  return input->layout;
}

void picture_input_close(struct picture_input *input) {
  if (input)
    footage_close(input->footage);
  free(input);
}

struct picture_image picture_input_take(struct picture_input *input) {
  if (input->footage)
    return footage_take(input->footage);
  if (input->view.sheets)
    return sheet_view_take(&input->view);
  return input->source ? input->source->image : input->blank;
}
