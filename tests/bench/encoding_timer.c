// Times the encoding of a take (see takes.mjs). codec_bench.mjs links it with today's codec and
// with the first release's. Prints the mean seconds and bytes of a delta, and the bytes of a key
// frame.
#include "protocol/codec/decoder.h"
#include "protocol/codec/encoder.h"
#include "protocol/support/clock.h"
#include "protocol/support/memory.h"
#include "protocol/support/shared.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { ROUNDS = 3 };

static struct error error;

static void insist(bool ok) {
  if (!ok) {
    fprintf(stderr, "%s\n", error.message);
    exit(1);
  }
}

static struct bytes read_whole(const char *name) {
  struct bytes data = {0};
  FILE *file = fopen(name, "rb");
  insist(file || REFUSE(&error, ERROR_NOT_FOUND, "the take has no file %s", name));
  uint8_t part[1 << 16];
  for (size_t size; (size = fread(part, 1, sizeof part, file));)
    bytes_append(&data, part, size);
  fclose(file);
  return data;
}

static bool add_asset(void *assets, const char *hash) {
  struct bytes packed = read_whole(hash);
  assets_add_packed(assets, hash, packed.data, packed.size);
  bytes_free(&packed);
  return true;
}

static struct manifest *read_manifest(void) {
  cJSON *scene = cJSON_Parse((char *)read_whole("scene").data);
  struct assets assets = {0};
  assets_visit_references(json_get(scene, "channels"), add_asset, &assets);
  struct manifest *manifest = manifest_create(scene, &assets, &error);
  insist(manifest);
  return manifest;
}

static struct snapshot *next_snapshot(struct decoder *decoder, const char *name,
                                      const struct snapshot *last) {
  struct bytes frame = read_whole(name);
  insist(decoder_apply(decoder, frame.data, frame.size, &error));
  bytes_free(&frame);
  struct snapshot *snapshot = snapshot_create(decoder->manifest, decoder->header.moment);
  for (uint32_t c = 0; c < decoder->manifest->channel_count; c++) {
    const struct decoded_channel *channel = &decoder->channels[c];
    snapshot->channels[c] = samples_create(&decoder->manifest->channels[c], channel->count);
    memcpy(snapshot->channels[c]->data, channel->now.data, channel->now.size);
  }
  snapshot_follow(snapshot, last);
  return snapshot;
}

// As in a server, each snapshot has just been made, and other threads have gone to sleep since the
// last. A frame's time is the least of its rounds.
int main(int argument_count, char **arguments) {
  if (argument_count != 2 || chdir(arguments[1]))
    return 2;
  struct decoder decoder;
  decoder_init(&decoder, read_manifest());
  struct encoder encoder = {0};
  struct snapshot *last = NULL, *before = NULL;
  double seconds = 0, bytes = 0, key_bytes = 0;
  int timed = 0;
  for (char name[16] = "0"; !access(name, R_OK);
       snprintf(name, sizeof name, "%d", atoi(name) + 1)) {
    struct snapshot *now = next_snapshot(&decoder, name, last);
    double least = INFINITY;
    for (int round = 0; before && round < ROUNDS; round++) {
      nanosleep(&(struct timespec){.tv_nsec = 500000}, NULL);
      double started = clock_seconds();
      struct packet *packet = encode_delta(&encoder, now, last, before);
      least = fmin(least, clock_seconds() - started);
      bytes += (double)packet->size / ROUNDS;
      shared_release(packet);
    }
    if (!last)
      key_bytes = (double)encode_refresh(&encoder, now, 0)->size;
    seconds += before ? least : 0;
    timed += before != NULL;
    shared_release(before);
    before = last;
    last = now;
  }
  printf("%g %g %g\n", seconds / timed, bytes / timed, key_bytes);
}
