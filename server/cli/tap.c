#include "protocol/support/clock.h"
#include "protocol/support/memory.h"
#include "protocol/support/shared.h"
#include "server/cli/commands.h"
#include "server/cli/export.h"
#include "server/cli/projector_sight.h"
#include "server/cli/remote.h"
#include "server/cli/tap_arrays.h"

#include <stdlib.h>
#include <string.h>

// For the largest size of every region.
#define PATIENCE_SECONDS 20.0

struct tap {
  const struct options *options;
  struct remote remote;
  struct decoder decoder;
  struct video_decoder video;
  struct rebuilder rebuilder;
  cJSON *room;
  uint64_t regions;     // that it takes of the running scene
  uint64_t video_bytes; // since the last frame
  double waiting_since;
  struct manifest *announced[2]; // the newest first
  struct assets assets;          // of the scene being fetched
  struct error *error;
  uint64_t frames, bytes, raw_bytes;
  double started, seconds;
};

static bool fetch_asset(void *context, const char *hash) {
  struct tap *tap = context;
  struct bytes packed = {0};
  bool ok = assets_find(&tap->assets, hash) ||
            remote_fetch_asset(&tap->remote, hash, &packed, tap->error);
  if (ok)
    assets_add_packed(&tap->assets, hash, packed.data, packed.size);
  bytes_free(&packed);
  return ok;
}

static bool find_regions(struct tap *tap, const struct manifest *manifest, uint64_t *regions) {
  *regions = video_all_regions(&manifest->video);
  return !tap->options->projector || projector_find_regions(tap->room, tap->options->projector,
                                                            &manifest->video, regions, tap->error);
}

static bool watch_scene(struct tap *tap, const struct manifest *manifest) {
  const struct options *options = tap->options;
  uint64_t regions;
  if (!manifest || (options->projector && !tap->room))
    return true;
  if (!find_regions(tap, manifest, &regions))
    return false;
  if (options->projector || options->video || rebuilder_suits(manifest)) {
    cJSON *view = json_message("view"), *sizes = cJSON_AddArrayToObject(view, "regions");
    cJSON_AddNumberToObject(view, "epoch", manifest->epoch);
    cJSON_AddBoolToObject(view, "video", options->video);
    cJSON_AddTrueToObject(view, "steady");
    for (uint32_t r = 0; r < manifest->video.region_count; r++)
      cJSON_AddItemToArray(sizes, regions >> r & 1 ? cJSON_CreateNumber(0) : cJSON_CreateNull());
    remote_send(&tap->remote, view);
  }
  cJSON *watch = json_message("watch");
  cJSON_AddNumberToObject(watch, "epoch", manifest->epoch);
  remote_send(&tap->remote, watch);
  return true;
}

static bool take_room(struct tap *tap, const cJSON *message) {
  if (tap->room || !tap->options->projector)
    return true;
  tap->room = cJSON_Duplicate(message, true);
  return watch_scene(tap, tap->announced[1]) && watch_scene(tap, tap->announced[0]);
}

static bool take_scene(struct tap *tap, const cJSON *message) {
  if (!assets_visit_references(json_get(message, "channels"), fetch_asset, tap) ||
      (tap->options->out &&
       !assets_visit_references(json_get(message, "statics"), fetch_asset, tap)))
    return tap->error->code == ERROR_NOT_FOUND; // the scene has already made way for another
  struct manifest *manifest =
      manifest_create(cJSON_Duplicate(message, true), &tap->assets, tap->error);
  if (!manifest)
    return false;
  shared_release(tap->announced[1]);
  tap->announced[1] = tap->announced[0];
  tap->announced[0] = manifest;
  return watch_scene(tap, manifest);
}

static bool take_text(struct tap *tap, const struct bytes *text) {
  struct json_document document;
  if (!json_parse(&document, NULL, text->data, text->size, tap->error))
    return REFUSE_IN(tap->error, "a message from the server");
  const char *type = json_text(document.root, "type", "");
  bool ok = true;
  if (!strcmp(type, "scene"))
    ok = take_scene(tap, document.root);
  else if (!strcmp(type, "room"))
    ok = take_room(tap, document.root);
  else if (!strcmp(type, "error"))
    ok = REFUSE(tap->error, ERROR_UNAVAILABLE, "the server says: %s",
                json_text(document.root, "message", ""));
  json_free(&document);
  return ok;
}

static bool follow_scene(struct tap *tap, uint32_t epoch) {
  if (tap->decoder.manifest && tap->decoder.manifest->epoch == epoch)
    return true;
  for (size_t i = 0; i < COUNT_OF(tap->announced); i++) {
    const struct manifest *manifest = tap->announced[i];
    if (manifest && manifest->epoch == epoch) {
      decoder_free(&tap->decoder);
      decoder_init(&tap->decoder, manifest);
      video_decoder_free(&tap->video);
      video_decoder_init(&tap->video, manifest);
      tap->waiting_since = clock_seconds();
      return find_regions(tap, manifest, &tap->regions) &&
             (!tap->options->out || export_statics(tap->options->out, manifest, tap->error));
    }
  }
  return REFUSE(tap->error, ERROR_BAD_FRAME, "a frame came for a scene that was not announced");
}

static bool take_video(struct tap *tap, const struct bytes *frame) {
  struct video_header header;
  tap->video_bytes += frame->size;
  return video_header_read(&(struct reader){frame->data, frame->size}, &header, tap->error) &&
         follow_scene(tap, header.epoch) &&
         video_decoder_apply(&tap->video, frame->data, frame->size, tap->error);
}

static bool has_largest_video(const struct tap *tap) {
  for (uint32_t r = 0; r < tap->decoder.manifest->video.region_count; r++)
    if (tap->regions >> r & 1 &&
        (!tap->video.regions[r].decoded || tap->video.regions[r].header.size))
      return false;
  return true;
}

static bool take_frame(struct tap *tap, const struct bytes *frame) {
  struct frame_header header;
  if (video_is_message(frame->data, frame->size))
    return take_video(tap, frame);
  if (!frame_header_read(&(struct reader){frame->data, frame->size}, &header, tap->error))
    return tap->error->code == ERROR_UNSUPPORTED;
  if (!follow_scene(tap, header.epoch) ||
      !decoder_apply(&tap->decoder, frame->data, frame->size, tap->error))
    return false;
  const struct video_decoder *video = tap->options->video ? &tap->video : NULL;
  bool counts = !video || has_largest_video(tap);
  if (counts && !tap_take_arrays(&tap->decoder, video, &tap->rebuilder, tap->options->out,
                                 &tap->raw_bytes, tap->error))
    return false;
  cJSON *ack = json_message("ack");
  cJSON_AddNumberToObject(ack, "sequence", (double)header.sequence);
  remote_send(&tap->remote, ack);
  if (counts) {
    tap->waiting_since = clock_seconds();
    tap->bytes += frame->size + tap->video_bytes;
    tap->started = tap->frames++ ? tap->started : clock_seconds();
    tap->seconds = clock_seconds() - tap->started;
  }
  tap->video_bytes = 0;
  return clock_seconds() - tap->waiting_since < PATIENCE_SECONDS ||
         REFUSE(tap->error, ERROR_UNAVAILABLE, "the server sends no video of the largest size");
}

static bool take_frames(struct tap *tap) {
  if (!remote_open(&tap->remote, tap->error))
    return false;
  cJSON *hello = json_message("hello");
  cJSON_AddNumberToObject(hello, "protocol", PROTOCOL_VERSION);
  cJSON_AddStringToObject(hello, "kind", "tap");
  cJSON_AddTrueToObject(hello, "whole");
  cJSON_AddStringToObject(hello, "token", tap->remote.token ? tap->remote.token : "");
  remote_send(&tap->remote, hello);
  while (tap->frames < tap->options->frames) {
    const struct remote_message *message = remote_receive(&tap->remote, tap->error);
    if (!message || !(message->binary ? take_frame : take_text)(tap, &message->data))
      return false;
  }
  return true;
}

static cJSON *summarise(const struct tap *tap) {
  cJSON *result = cJSON_CreateObject();
  cJSON_AddNumberToObject(result, "frames", (double)tap->frames);
  cJSON_AddNumberToObject(result, "seconds", tap->seconds);
  cJSON_AddNumberToObject(result, "bytes", (double)tap->bytes);
  cJSON_AddNumberToObject(result, "raw_bytes", (double)tap->raw_bytes);
  cJSON_AddNumberToObject(result, "ratio", (double)tap->raw_bytes / (double)tap->bytes);
  cJSON *bounds = cJSON_AddObjectToObject(result, "error_bounds");
  for (uint32_t c = 0; tap->decoder.manifest && c < tap->decoder.manifest->channel_count; c++) {
    const struct channel_format *format = &tap->decoder.manifest->channels[c];
    if (!format->internal && !(format->picture && tap->options->video))
      cJSON_AddNumberToObject(bounds, format->name,
                              format->type == SAMPLE_REAL ? format->step / 2 : 0);
  }
  return result;
}

static enum exit_status run_tap(const struct options *options, struct error *error) {
  struct tap tap = {options, .error = error};
  if (!remote_parse(&tap.remote, options->operand, error))
    return EXIT_USAGE;
  if (options->token || !tap.remote.token)
    tap.remote.token = options->token ? options->token : getenv("FIELDCAST_GUEST_TOKEN");
  bool ok = take_frames(&tap);
  if (ok)
    print_result(options, summarise(&tap));
  remote_close(&tap.remote);
  decoder_free(&tap.decoder);
  video_decoder_free(&tap.video);
  rebuilder_free(&tap.rebuilder);
  cJSON_Delete(tap.room);
  assets_free(&tap.assets);
  shared_release(tap.announced[0]);
  shared_release(tap.announced[1]);
  return ok ? EXIT_DONE : EXIT_FAILED;
}

const struct command tap_command = {
    "tap", "ws://HOST:PORT/stream",
    "Take frames from a running server, and measure them or write their arrays",
    "fieldcast tap ws://127.0.0.1:8080/stream --frames 600 --json", run_tap};
