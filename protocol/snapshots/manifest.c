#include "protocol/snapshots/manifest.h"

#include "protocol/support/memory.h"
#include "protocol/support/shared.h"

#include <assert.h>
#include <stdlib.h>

static void finish_manifest(void *block) {
  struct manifest *manifest = block;
  for (uint32_t i = 0; i < manifest->channel_count; i++)
    channel_format_release(&manifest->channels[i]);
  free(manifest->channels);
  cJSON_Delete(manifest->message);
  bytes_free(&manifest->text);
  assets_free(&manifest->assets);
  shared_release(manifest->whole);
}

static bool read_message(struct manifest *manifest, const struct assets *assets,
                         struct error *error) {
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
    if (!channel_format_from_json(&manifest->channels[manifest->channel_count++], channel, assets,
                                  error))
      return false;
  json_print(manifest->message, &manifest->text);
  return video_layout_from_json(&manifest->video, json_get(manifest->message, "video"),
                                manifest->channels, manifest->channel_count, error);
}

struct manifest *manifest_create(cJSON *message, struct assets *assets, struct error *error) {
  struct manifest *manifest = shared_create(sizeof *manifest, finish_manifest);
  *manifest = (struct manifest){.message = message, .assets = *assets};
  *assets = (struct assets){0};
  if (read_message(manifest, &manifest->assets, error))
    return manifest;
  shared_release(manifest);
  return NULL;
}

static bool is_reduced(const struct channel_format *format) {
  return format->picture &&
         (format->rows != format->whole_rows || format->columns != format->whole_columns);
}

void manifest_offer_whole(struct manifest *manifest) {
  assert(!manifest->whole && shared_has_one_holder(manifest));
  for (uint32_t c = 0; c < manifest->channel_count; c++) {
    const struct channel_format *format = &manifest->channels[c];
    if (!is_reduced(format))
      continue;
    if (!manifest->whole) {
      manifest->whole = shared_create(sizeof *manifest, finish_manifest);
      *manifest->whole = (struct manifest){.message = cJSON_Duplicate(manifest->message, true)};
    }
    cJSON *channel = cJSON_GetArrayItem(json_get(manifest->whole->message, "channels"), (int)c);
    json_put(channel, "rows", cJSON_CreateNumber(format->whole_rows));
    json_put(channel, "columns", cJSON_CreateNumber(format->whole_columns));
  }
  if (manifest->whole && !read_message(manifest->whole, &manifest->assets, &(struct error){0}))
    abort(); // the limits on a picture keep its whole size within those on a channel
}
