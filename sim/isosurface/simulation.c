// The surface on which a field has one value, as a mesh that changes.
#include "protocol/support/log.h"
#include "sim/engine/scene.h"
#include "sim/isosurface/filler.h"

#define NORMAL_STEP 0x1p-7

struct isosurface {
  const struct field_filler *filler;
  void *filler_state;
  struct field field;
  struct mesher mesher;
  struct channel *vertices, *normals, *triangles;
  struct channel *crossings, *shares, *shapes; // the small form, with one of the last two
  struct shapes meshed_shapes;
  bool stale, overgrown;
};

static bool extract(struct simulation *simulation, struct error *error) {
  struct isosurface *surface = simulation->state;
  struct mesher *mesher = &surface->mesher;
  if (surface->filler->fill)
    surface->filler->fill(surface->filler_state);
  bool fits =
      mesher_run(mesher, surface->filler->contour(surface->filler_state, simulation->params));
  surface->vertices->buffer = surface->normals->buffer = mesher->vertices;
  surface->vertices->count = surface->normals->count = mesher->vertex_count;
  surface->triangles->buffer = mesher->triangles;
  surface->triangles->count = mesher->triangle_count;
  surface->crossings->buffer = mesher->codes;
  surface->crossings->count = mesher->vertex_count;
  if (surface->shares) {
    surface->shares->buffer = mesher->vertices;
    surface->shares->count = mesher->vertex_count;
  } else if (fits) {
    surface->shapes->count =
        1 + (uint32_t)surface->filler->shapes(surface->filler_state, &surface->meshed_shapes);
  }
  return fits || REFUSE(error, ERROR_TOO_LARGE,
                        "the surface has %u triangles, and the limit is %u; lower the resolution "
                        "or raise max_triangles",
                        mesher->wanted_triangles, mesher->triangle_limit);
}

static void freshen(void *context) {
  struct simulation *simulation = context;
  struct isosurface *surface = simulation->state;
  struct error error;
  if (!surface->stale)
    return;
  surface->stale = false;
  bool fits = extract(simulation, &error);
  if (!fits && !surface->overgrown)
    log_warning("%s: %s. Meanwhile it keeps its last shape", simulation->name, error.message);
  surface->overgrown = !fits;
}

static void mark_stale(struct simulation *simulation) {
  struct isosurface *surface = simulation->state;
  surface->stale = true;
  surface->vertices->changed = surface->normals->changed = surface->triangles->changed = true;
  surface->crossings->changed = (surface->shares ? surface->shares : surface->shapes)->changed =
      true;
}

// `channel` has what all the lists share.
static void describe_small_form(struct simulation *simulation, struct channel channel,
                                cJSON *layer) {
  const struct isosurface_params *params = simulation->params;
  struct isosurface *surface = simulation->state;
  channel.format = (struct channel_format){.type = SAMPLE_INTEGER,
                                           .columns = surface->mesher.triangle_limit,
                                           .components = 1,
                                           .discrete = true,
                                           .internal = true};
  channel.first = channel.stride = 0;
  surface->crossings = simulation_add_channel(simulation, "crossings", channel);
  layer_add_channel(layer, "crossings", surface->crossings);
  if (surface->filler->shapes) {
    // The bits of floats, which pages do not blend, and which the codec still predicts.
    channel.format.columns = 1 + SURFACE_BALL_LIMIT;
    channel.format.components = 4;
    channel.format.discrete = false;
    channel.memory = &surface->meshed_shapes;
    surface->shapes = simulation_add_channel(simulation, "shapes", channel);
    layer_add_channel(layer, "shapes", surface->shapes);
  } else {
    channel.format.type = SAMPLE_REAL;
    channel.format.step = ldexp(1, -params->bits);
    channel.first = MESHER_SHARE_OFFSET;
    channel.stride = MESHER_VERTEX_SIZE;
    surface->shares = simulation_add_channel(simulation, "shares", channel);
    layer_add_channel(layer, "shares", surface->shares);
  }
  cJSON_AddItemToObject(layer, "samples", cJSON_CreateIntArray(surface->field.samples, 3));
  cJSON_AddNumberToObject(layer, "spacing", surface->field.spacing);
}

static void describe(struct simulation *simulation) {
  const struct isosurface_params *params = simulation->params;
  struct isosurface *surface = simulation->state;
  const struct field *field = &surface->field;
  struct channel channel = {.format = {.columns = surface->mesher.triangle_limit,
                                       .components = 3,
                                       .discrete = true,
                                       .superseded = true},
                            .prepare = freshen,
                            .context = simulation,
                            .on_demand = true};
  channel.format.type = SAMPLE_INTEGER;
  surface->triangles = simulation_add_channel(simulation, "triangles", channel);

  vec3 corners[2];
  for (int axis = 0; axis < 3; axis++) {
    corners[0][axis] = field->origin[axis];
    corners[1][axis] = field->origin[axis] + field->spacing * (float)(field->samples[axis] - 1);
  }
  double farthest = glm_vec3_norm(corners[0]) + glm_vec3_norm(corners[1]);
  channel.format.type = SAMPLE_REAL;
  channel.format.step = fmax(ldexp(field->spacing, -params->bits), ldexp(farthest, -29));
  channel.stride = MESHER_VERTEX_SIZE;
  surface->vertices = simulation_add_channel(simulation, "vertices", channel);
  channel.format.step = NORMAL_STEP;
  channel.first = MESHER_NORMAL_OFFSET;
  surface->normals = simulation_add_channel(simulation, "normals", channel);

  cJSON *layer = simulation_add_layer(simulation, "changing_mesh");
  layer_add_channel(layer, "vertices", surface->vertices);
  layer_add_channel(layer, "normals", surface->normals);
  layer_add_channel(layer, "triangles", surface->triangles);
  cJSON_AddItemToObject(layer, "low", cJSON_CreateFloatArray(corners[0], 3));
  cJSON_AddItemToObject(layer, "high", cJSON_CreateFloatArray(corners[1], 3));
  cJSON_AddBoolToObject(layer, "touchable", surface->filler->handle != NULL);
  if (params->room && surface->filler == &ball_filler)
    cJSON_AddTrueToObject(layer, "in_room");
  describe_small_form(simulation, channel, layer);
}

static bool create(struct simulation *simulation, struct error *error) {
  const struct isosurface_params *params = simulation->params;
  struct isosurface *surface = simulation->state;
  if (params->bounds.count == 2)
    return REFUSE(error, ERROR_BAD_VALUE, "bounds: expected 1 or 3 numbers, got 2");
  if (*params->source && *params->particles)
    return REFUSE(error, ERROR_BAD_VALUE, "it has both a source and particles; give one of them");
  surface->filler = *params->source      ? &volume_filler
                    : *params->particles ? &particle_filler
                                         : &ball_filler;
  surface->filler_state = allocate(1, surface->filler->state_size);
  if (!surface->filler->create(surface->filler_state, simulation, &surface->field, error))
    return false;
  mesher_init(&surface->mesher, simulation->gpu, &surface->field, (uint32_t)params->max_triangles);
  describe(simulation);
  return gpu_check(simulation->gpu, error) && extract(simulation, error);
}

static void reset(struct simulation *simulation) {
  struct isosurface *surface = simulation->state;
  if (surface->filler->reset)
    surface->filler->reset(surface->filler_state);
  mark_stale(simulation);
}

static void handle(struct simulation *simulation, const struct touch *touch) {
  struct isosurface *surface = simulation->state;
  if (surface->filler->handle)
    surface->filler->handle(surface->filler_state, touch);
}

// A liquid may come later in the scene and have yet to move, so its mesh waits until it is read.
static void step(struct simulation *simulation, double seconds) {
  struct isosurface *surface = simulation->state;
  if (surface->filler->fill)
    mark_stale(simulation);
  if (surface->filler->step) {
    surface->filler->step(surface->filler_state, seconds);
    freshen(simulation);
  }
}

static void destroy(struct simulation *simulation) {
  struct isosurface *surface = simulation->state;
  free(surface->filler_state);
}

const struct simulation_type isosurface_simulation = {
    .name = "isosurface",
    .help = "A closed surface round metaballs, a liquid's particles or a volume",
    .params = &isosurface_params_table,
    .objects = OBJECTS_UNUSED,
    .state_size = sizeof(struct isosurface),
    .create = create,
    .retune = mark_stale,
    .reset = reset,
    .handle = handle,
    .step = step,
    .destroy = destroy,
};
