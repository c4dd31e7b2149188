#include "server/sensors/augmenta.h"

#include "protocol/support/clock.h"
#include "protocol/support/memory.h"

#include <math.h>
#include <string.h>

#define SILENCE_SECONDS 1.0

// With the indices of the arguments that are used. y follows x.
static const struct {
  const char *address;
  int id, x;
  bool leaves;
} messages[] = {
    {"/object/enter", 1, 4},     {"/object/update", 1, 4},    {"/object/leave", 1, 4, true},
    {"/au/personEntered", 0, 3}, {"/au/personUpdated", 0, 3}, {"/au/personWillLeave", 0, 3, true},
};

static bool is_address(const char *given, const char *address) {
  size_t length = strlen(address);
  return !strncmp(given, address, length) && (!given[length] || !strcmp(given + length, "/"));
}

// These show that the tracker lives, and say nothing that is needed.
static bool is_aside(const char *address) {
  static const char *const starts[] = {"/scene", "/au/", "/object/", "/fusion", "/zone"};
  for (size_t i = 0; i < COUNT_OF(starts); i++)
    if (!strncmp(address, starts[i], strlen(starts[i])))
      return true;
  return false;
}

static void drop(struct augmenta *augmenta, int index) {
  augmenta->count--;
  augmenta->targets[index] = augmenta->targets[augmenta->count];
  augmenta->heard_at[index] = augmenta->heard_at[augmenta->count];
}

enum osc_verdict augmenta_take(struct augmenta *augmenta, const char *address,
                               const cJSON *arguments, double now, struct error *error) {
  size_t kind = 0;
  while (kind < COUNT_OF(messages) && !is_address(address, messages[kind].address))
    kind++;
  if (kind == COUNT_OF(messages))
    return is_aside(address) ? OSC_GOOD : OSC_FOREIGN;
  double id = cJSON_GetNumberValue(cJSON_GetArrayItem(arguments, messages[kind].id));
  double x = cJSON_GetNumberValue(cJSON_GetArrayItem(arguments, messages[kind].x));
  double y = cJSON_GetNumberValue(cJSON_GetArrayItem(arguments, messages[kind].x + 1));
  if (!(fabs(id) <= 0x1p53 && (messages[kind].leaves || (fabs(x) <= 10 && fabs(y) <= 10)))) {
    error_set(error, ERROR_BAD_VALUE, "%s lacks an id, or a place from 0 to 1",
              messages[kind].address);
    return OSC_BAD;
  }
  struct sensor_target target = {(uint64_t)(int64_t)id, {x, y}, 1};
  int index = 0;
  while (index < augmenta->count && augmenta->targets[index].id != target.id)
    index++;
  if (messages[kind].leaves && index < augmenta->count) {
    drop(augmenta, index);
  } else if (!messages[kind].leaves && index < SENSOR_TARGET_LIMIT) {
    augmenta->targets[index] = target;
    augmenta->heard_at[index] = now;
    augmenta->count += index == augmenta->count;
  }
  return OSC_GOOD;
}

void augmenta_tend(struct augmenta *augmenta, double now) {
  for (int i = augmenta->count - 1; i >= 0; i--)
    if (now - augmenta->heard_at[i] > SILENCE_SECONDS)
      drop(augmenta, i);
}

static enum osc_verdict take(void *context, const char *host, const char *address,
                             const cJSON *arguments, struct error *error) {
  (void)host;
  return augmenta_take(context, address, arguments, clock_seconds(), error);
}

static int list(void *context, struct sensor_target *targets) {
  struct augmenta *augmenta = context;
  augmenta_tend(augmenta, clock_seconds());
  memcpy(targets, augmenta->targets, sizeof augmenta->targets);
  return augmenta->count;
}

void augmenta_run(struct sensor_link *link) {
  osc_listener_run(link, &(struct osc_listener){&(struct augmenta){0}, take, list, "Augmenta"});
}
