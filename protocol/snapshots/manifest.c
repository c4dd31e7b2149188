#include "protocol/snapshots/manifest.h"

#include "protocol/support/memory.h"
#include "protocol/support/shared.h"

#include <stdlib.h>

static void finish_manifest(void *block) {
  struct manifest *manifest = block;
  for (uint32_t i = 0; i < manifest->channel_count; i++)
    channel_format_release(&manifest->channels[i]);
  free(manifest->channels);
  cJSON_Delete(manifest->message);
  bytes_free(&manifest->text);
  assets_free(&manifest->assets);
}

static bool read_message(struct manifest *manifest, struct error *error) {
  const cJSON *channels = json_get(manifest->message, "channels");
  double epoch = json_number(manifest->message, "epoch", 0);
  int count = cJSON_GetArraySize(channels);
  if (!cJSON_IsArray(channels) || count > CHANNEL_LIMIT || epoch < 1 || epoch > UINT32_MAX)
    return REFUSE(error, ERROR_BAD_FRAME, "a scene needs an epoch and at most %d channels",
                  CHANNEL_LIMIT);
  manifest->epoch = (uint32_t)epoch;
  manifest->rate = CLAMPED(json_number(manifest->message, "rate", 60), 1, 1000);
  manifest->channels = allocate((size_t)count, sizeof *manifest->channels);
  for (const cJSON *channel = channels->child; channel; channel = channel->next)
    if (!channel_format_from_json(&manifest->channels[manifest->channel_count++], channel,
                                  &manifest->assets, error))
      return false;
  json_print(manifest->message, &manifest->text);
  return true;
}

struct manifest *manifest_create(cJSON *message, struct assets *assets, struct error *error) {
  struct manifest *manifest = shared_create(sizeof *manifest, finish_manifest);
  *manifest = (struct manifest){.message = message, .assets = *assets};
  *assets = (struct assets){0};
  if (read_message(manifest, error))
    return manifest;
  shared_release(manifest);
  return NULL;
}
