// A field from a volume file.
#include "protocol/support/log.h"
#include "sim/import/volume.h"
#include "sim/isosurface/filler.h"

// So that differences of values stay finite.
#define LARGEST_VALUE 1e37f

struct stored {
  double border; // the mean value there
};

static float value_at(const struct volume *volume, const double place[3]) {
  double sum = 0;
  for (int corner = 0; corner < 8; corner++) {
    size_t index = 0;
    double weight = 1;
    for (int axis = 2; axis >= 0; axis--) {
      uint32_t low = (uint32_t)place[axis], far = corner >> axis & 1;
      index = index * volume->size[axis] + SMALLER(low + far, volume->size[axis] - 1);
      weight *= far ? place[axis] - low : 1 - (place[axis] - low);
    }
    sum += weight * volume->values[index];
  }
  return CLAMPED((float)sum, -LARGEST_VALUE, LARGEST_VALUE);
}

// `step` is in the volume's samples. At 1, they are taken exactly.
static void resample(struct stored *stored, const struct volume *volume, const struct field *field,
                     double step, struct progress *progress) {
  const int *samples = field->samples;
  float *values = allocate((size_t)samples[0] * samples[1] * samples[2], sizeof *values);
  float *out = values;
  double border_count = 0;
  int at[3];
  for (at[2] = 0; at[2] < samples[2] && !progress_cancelled(progress); at[2]++) {
    progress_report(progress, "sampling slice %d of %d", at[2], samples[2]);
    for (at[1] = 0; at[1] < samples[1]; at[1]++)
      for (at[0] = 0; at[0] < samples[0]; at[0]++, out++) {
        double place[3];
        bool on_border = false;
        for (int axis = 0; axis < 3; axis++) {
          double last = volume->size[axis] - 1;
          place[axis] = CLAMPED(last / 2 + step * (at[axis] - (samples[axis] - 1) / 2.0), 0, last);
          on_border |= at[axis] == 0 || at[axis] == samples[axis] - 1;
        }
        *out = value_at(volume, place);
        if (on_border)
          stored->border += (*out - stored->border) / ++border_count;
      }
  }
  field_fill(field, values);
  free(values);
}

static bool create(void *state, struct simulation *simulation, struct field *field,
                   struct error *error) {
  const struct isosurface_params *params = simulation->params;
  struct volume volume;
  if (!volume_read(params->source, &volume, error))
    return false;
  const uint32_t *sides = volume.size;
  if (SMALLER(sides[0], SMALLER(sides[1], sides[2])) < 2) {
    free(volume.values);
    return REFUSE(error, ERROR_BAD_FILE,
                  "%s: a surface needs 2 samples or more each way, and it has %u × %u × %u",
                  params->source, sides[2], sides[1], sides[0]);
  }
  if (params->threshold < volume.min || params->threshold > volume.max || volume.min == volume.max)
    log_warning("%s: its values run from %g to %g, and do not cross the threshold of %g",
                params->source, volume.min, volume.max, params->threshold);
  vec3 middle, size = {(float)sides[0] - 1, (float)sides[1] - 1, (float)sides[2] - 1}, space;
  int own_cells = (int)glm_vec3_max(size);
  int cells = params->resolution ? params->resolution : SMALLER(own_cells, FIELD_CELL_LIMIT);
  param_vector_to_floats(&params->position, middle);
  param_vector_to_floats(&params->bounds, space);
  glm_vec3_div(space, size, space);
  glm_vec3_scale(size, glm_vec3_min(space), size);
  *field = field_create(simulation->gpu, middle, size, cells);
  resample(state, &volume, field, (double)own_cells / cells, simulation->progress);
  free(volume.values);
  return true;
}

static struct contour contour(const void *state, const struct isosurface_params *params) {
  const struct stored *stored = state;
  return (struct contour){params->threshold, params->inside == INSIDE_AUTO
                                                 ? stored->border <= params->threshold
                                                 : params->inside == INSIDE_ABOVE};
}

const struct field_filler volume_filler = {sizeof(struct stored), create, contour};
