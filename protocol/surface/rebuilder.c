#include "protocol/surface/rebuilder.h"

#include "protocol/support/memory.h"
#include "protocol/surface/surface.h"

#include <string.h>

static bool names(const cJSON *layer, const char *key, const struct channel_format *format) {
  return !strcmp(json_text(layer, key, ""), format->name);
}

static const cJSON *layer_of(const struct manifest *manifest, const struct channel_format *format) {
  const cJSON *layers = json_get(manifest->message, "layers");
  for (const cJSON *layer = layers ? layers->child : NULL; layer; layer = layer->next)
    if (json_get(layer, "crossings") && format->components == 3 &&
        (format->type == SAMPLE_INTEGER
             ? names(layer, "triangles", format)
             : format->type == SAMPLE_REAL &&
                   (names(layer, "vertices", format) || names(layer, "normals", format))))
      return format->rows || format->selection ? NULL : layer;
  return NULL;
}

bool rebuilder_suits(const struct manifest *manifest) {
  bool some = false;
  for (uint32_t c = 0; c < manifest->channel_count; c++) {
    if (!manifest->channels[c].superseded)
      continue;
    const cJSON *layer = layer_of(manifest, &manifest->channels[c]);
    if (!layer || !json_get(layer, "shapes"))
      return false;
    some = true;
  }
  return some;
}

// NULL unless the layer names a channel of this kind.
static const struct decoded_channel *find(const struct decoder *decoder, const cJSON *layer,
                                          const char *key, struct channel_format kind,
                                          double *step) {
  for (uint32_t c = 0; c < decoder->manifest->channel_count; c++) {
    const struct channel_format *format = &decoder->manifest->channels[c];
    if (names(layer, key, format) && format->type == kind.type &&
        format->components == kind.components) {
      *step = format->step;
      return &decoder->channels[c];
    }
  }
  return NULL;
}

static struct lattice lattice_of(const cJSON *layer) {
  struct lattice lattice = {.spacing = (float)json_number(layer, "spacing", 1)};
  for (int axis = 0; axis < 3; axis++) {
    double samples = cJSON_GetNumberValue(cJSON_GetArrayItem(json_get(layer, "samples"), axis));
    lattice.samples[axis] = samples >= 1 && samples <= SURFACE_SAMPLE_LIMIT ? (int32_t)samples : 0;
    lattice.origin[axis] =
        (float)cJSON_GetNumberValue(cJSON_GetArrayItem(json_get(layer, "low"), axis));
  }
  return lattice;
}

static void *sized(struct bytes *bytes, size_t size) {
  bytes->size = 0;
  return bytes_extend(bytes, size);
}

static bool rebuild(struct rebuilder *rebuilder, const struct decoder *decoder,
                    const cJSON *layer) {
  double step = 1;
  struct channel_format kind = {.type = SAMPLE_INTEGER, .components = 1};
  const struct decoded_channel *crossings = find(decoder, layer, "crossings", kind, &step);
  kind.components = 4;
  const struct decoded_channel *shapes = find(decoder, layer, "shapes", kind, &step);
  kind = (struct channel_format){.type = SAMPLE_REAL, .components = 1};
  const struct decoded_channel *shares = find(decoder, layer, "shares", kind, &step);
  if (!crossings || !(shapes ? shapes->count : shares && shares->count == crossings->count))
    return false;

  size_t count = rebuilder->vertex_count = crossings->count, size = count * sizeof(float[3]);
  float *reals = sized(&rebuilder->shares, count * sizeof *reals);
  for (size_t i = 0; !shapes && i < count; i++)
    reals[i] = (float)(((const int32_t *)shares->now.data)[i] * step);
  struct surface surface = {
      .lattice = lattice_of(layer),
      .count = crossings->count,
      .crossings = (const uint32_t *)crossings->now.data,
      .shares = reals,
      .shapes = shapes ? (const struct shapes *)shapes->now.data : NULL,
      .ball_count = shapes ? shapes->count - 1 : 0,
      .places = sized(&rebuilder->places, size),
      .normals = sized(&rebuilder->normals, size),
      .triangles = sized(&rebuilder->triangles, SURFACE_TRIANGLES_A_VERTEX * size),
  };
  surface.scratch =
      sized(&rebuilder->scratch, surface_scratch_size(&surface.lattice, surface.count));
  int32_t triangle_count = surface_rebuild(&surface);
  rebuilder->triangle_count = (uint32_t)LARGER(triangle_count, 0);
  return triangle_count >= 0;
}

bool rebuilder_read(struct rebuilder *rebuilder, const struct decoder *decoder, uint32_t channel,
                    const void **items, uint32_t *count, struct error *error) {
  const struct channel_format *format = &decoder->manifest->channels[channel];
  const cJSON *layer = layer_of(decoder->manifest, format);
  if (!layer || layer != rebuilder->layer || decoder->header.epoch != rebuilder->epoch ||
      decoder->header.sequence != rebuilder->sequence) {
    rebuilder->layer = NULL;
    if (!layer || !rebuild(rebuilder, decoder, layer))
      return REFUSE(error, ERROR_BAD_FRAME, "%s cannot be rebuilt from what was sent",
                    format->name);
    rebuilder->layer = layer;
    rebuilder->epoch = decoder->header.epoch;
    rebuilder->sequence = decoder->header.sequence;
  }
  bool triangles = format->type == SAMPLE_INTEGER;
  *items = triangles                          ? rebuilder->triangles.data
           : names(layer, "vertices", format) ? rebuilder->places.data
                                              : rebuilder->normals.data;
  *count = triangles ? rebuilder->triangle_count : rebuilder->vertex_count;
  return true;
}

void rebuilder_free(struct rebuilder *rebuilder) {
  struct bytes *buffers[] = {&rebuilder->places, &rebuilder->normals, &rebuilder->triangles,
                             &rebuilder->shares, &rebuilder->scratch};
  for (size_t i = 0; i < COUNT_OF(buffers); i++)
    bytes_free(buffers[i]);
  *rebuilder = (struct rebuilder){0};
}
