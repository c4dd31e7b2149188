// What a simulation is, and what the engine offers it. sim/NAME/simulation.c defines the table
// NAME_simulation, and the build registers it.
#pragma once

#include "protocol/support/memory.h"
#include "sim/engine/channel.h"
#include "sim/engine/object.h"
#include "sim/engine/scene_spec.h"
#include "sim/engine/touch.h"
#include "sim/gpu/kernel.h"

struct sketch_roll;

struct simulation {
  const struct simulation_type *type;
  const char *name;
  const void *params; // the struct of its table; live values change between ticks
  void *state;        // `state_size` bytes, zeroed
  struct scene *scene;
  struct gpu *gpu;
  struct progress *progress;            // while it loads
  struct object *objects[OBJECT_LIMIT]; // those that it is `on`
  int object_count;
  uint64_t seed;
  struct picture_source *picture; // set by `create` if others may take one from it
  enum { SIMULATION_UNMADE, SIMULATION_MAKING, SIMULATION_MADE } making;
  const struct user_code *code; // with `code` hooks: its file. Only `take_up` sees it change.
  struct code_state {           // the engine's own
    bool runs, untried, suspect, watched;
    uint64_t refused_stamp;
  } code_state;
};

// For a simulation that runs a user's file, which its parameter USER_CODE_PARAM names. The engine
// reloads the file when it is saved, and sets aside one that hangs. `create` must run none of its
// code. Until `take_up` has worked there is no call of retune, reset, handle or step.
struct code_hooks {
  // A shared block, or NULL. On any thread, with no context.
  const struct user_code *(*read)(const struct user_code_request *request, struct error *error);
  // Whether it compiles, in a context that is closed afterwards.
  bool (*check)(const struct user_code *code, struct gpu *gpu, struct error *error);
  // Compiles simulation->code: after create, and again between two ticks when the file has been
  // edited, keeping what state it can. On failure all must be as before. Retune follows.
  bool (*take_up)(struct simulation *simulation, struct error *error);
};

enum object_use { OBJECTS_UNUSED, OBJECTS_OPTIONAL, OBJECTS_REQUIRED };

// All hooks run with the scene's context current. Those marked optional may be NULL.
struct simulation_type {
  const char *name;
  const char *help;
  const struct param_table *params;
  enum object_use objects;
  size_t state_size;

  // Optional. May change its objects' meshes, which are final once every simulation has had its
  // turn.
  bool (*shape)(struct simulation *simulation, struct error *error);
  // Prepares, and declares its channels, arrays, layers and tools. May take long.
  bool (*create)(struct simulation *simulation, struct error *error);
  // Optional. Takes up changed live parameters. Also runs after create, and while paused.
  void (*retune)(struct simulation *simulation);
  // Returns to the state of tick 0. Also runs after the first retune.
  void (*reset)(struct simulation *simulation);
  // Optional. Every simulation sees every touch, before the step that should show it.
  void (*handle)(struct simulation *simulation, const struct touch *touch);
  void (*step)(struct simulation *simulation, double seconds);
  // Optional. Frees memory; GL objects go with the context. Runs even if create failed or never
  // ran.
  void (*destroy)(struct simulation *simulation);
  // Optional. Runs before the first step, and whenever guests' sketches come or go.
  void (*take_sketches)(struct simulation *simulation, const struct sketch_roll *roll);

  const struct code_hooks *code; // optional
};

// Ends with NULL.
extern const struct simulation_type *const simulation_types[];

const struct simulation_type *simulation_type_find(const char *name, struct error *error);

// The rest is for `create`. Names are the simulation's own; the engine puts "SIMULATION." in front.

// Has another simulation of the scene made now, so that it also steps before the caller. Refuses
// one that is waiting for the caller in the same way.
bool simulation_require(struct simulation *other, struct error *error);

// The result stays valid for the scene's life, and the guide and selection must as well.
struct channel *simulation_add_channel(struct simulation *simulation, const char *name,
                                       struct channel channel);

// An array that `--out` writes once.
void simulation_add_static(struct simulation *simulation, const char *name,
                           struct array_layout layout, const void *data);

// Asks the pages to draw something in the way that web_client/render/draws/DRAW.ts does. Add what
// that needs to the result. It can also read the simulation's parameters, live.
cJSON *simulation_add_layer(struct simulation *simulation, const char *draw);
void layer_add_channel(cJSON *layer, const char *key, const struct channel *channel);
void layer_add_array(struct simulation *simulation, cJSON *layer, const char *key,
                     struct array_layout layout, const void *data);

// Offers a tool of protocol/tools/tools.json on the pages. The scene's first is the viewer's.
void simulation_add_tool(struct simulation *simulation, const char *tool);
