#include "server/stream/hub/client.h"

#include "protocol/support/shared.h"
#include "protocol/support/thread.h"

#include <string.h>

// Whole pictures larger than this slow the show down, so not just anybody may have them.
enum { PUBLIC_WHOLE_TEXEL_LIMIT = 1 << 21 };

void client_send(struct client *client, const struct packet *packet) {
  ASSERT_THREAD(THREAD_LOOP);
  if (client->close_reason)
    return;
  if (outbox_add(&client->outbox, packet))
    client->wake(client);
  else
    client_close(client, "too far behind");
}

void client_send_json(struct client *client, cJSON *message) {
  struct packet *packet = packet_from_json(message);
  client_send(client, packet);
  shared_release(packet);
  cJSON_Delete(message);
}

void client_send_error(struct client *client, const struct error *error, const cJSON *ref) {
  cJSON *message = json_message("error");
  cJSON_AddStringToObject(message, "code", error_code_name(error->code));
  cJSON_AddStringToObject(message, "message", error->message);
  if (ref)
    cJSON_AddItemToObject(message, "ref", cJSON_Duplicate(ref, true));
  client_send_json(client, message);
}

void client_close(struct client *client, const char *reason) {
  ASSERT_THREAD(THREAD_LOOP);
  assert(reason);
  if (!client->close_reason)
    client->close_reason = reason;
  outbox_drop_frames(&client->outbox);
  client->wake(client);
}

bool client_watches(const struct client *client, uint32_t epoch) {
  for (int i = 0; i < CLIENT_WATCH_COUNT; i++)
    if (client->watched[i] == epoch)
      return true;
  return false;
}

const struct view *client_view(const struct client *client, uint32_t epoch) {
  for (int i = 0; i < CLIENT_WATCH_COUNT; i++)
    if (client->views[i].epoch == epoch)
      return &client->views[i];
  return NULL;
}

const struct manifest *client_scene(const struct client *client, const struct manifest *manifest) {
  if (!client->wants_whole || !manifest->whole)
    return manifest;
  uint64_t texels = 0;
  for (uint32_t c = 0; c < manifest->channel_count; c++)
    texels += (uint64_t)manifest->channels[c].whole_rows * manifest->channels[c].whole_columns;
  bool may =
      client->is_local || client->role == ROLE_OPERATOR || texels <= PUBLIC_WHOLE_TEXEL_LIMIT;
  return may ? manifest->whole : manifest;
}

void client_forget_video(struct client *client) {
  memset(client->videos, 0, sizeof client->videos);
  client->offered_video_serial = 0;
}

void client_start_afresh(struct client *client) {
  client->held = client->held_before = 0;
  client->in_step = false;
  client_forget_video(client);
}

bool client_is_projector(const struct client *client) {
  return !strcmp(client->kind, "projector");
}
