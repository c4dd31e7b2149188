// What a tap, an edge and a replay read.
#include "tests/fuzz/fuzz.h"

#include "protocol/support/shared.h"
#include "server/stream/nats/pieces.h"
#include "server/stream/recording/format.h"
#include "server/stream/relay/receiver.h"

#include <math.h>
#include <string.h>

// Larger scenes are lawful, but would spend the run on clearing memory.
enum { SAMPLES_WORTH_DECODING = 1 << 16, HASH_LENGTH = ASSET_HASH_CAPACITY - 1 };

static bool is_small(const struct manifest *manifest) {
  uint64_t samples = 0;
  for (uint32_t c = 0; manifest && c < manifest->channel_count; c++)
    samples +=
        (uint64_t)channel_capacity(&manifest->channels[c]) * manifest->channels[c].components;
  return samples <= SAMPLES_WORTH_DECODING;
}

static void check_channels(const struct decoder *decoder) {
  for (uint32_t c = 0; c < decoder->manifest->channel_count; c++) {
    const struct channel_format *format = &decoder->manifest->channels[c];
    const struct decoded_channel *channel = &decoder->channels[c];
    assert(format->rows ? channel->count == channel_capacity(format)
                        : channel->count <= format->columns);
    assert(channel->now.size == (size_t)channel->count * format->components * sample_size(format));
  }
}

// A scene message, an asset after its hash, and frames.
void fuzz_frames(struct reader input) {
  struct bytes scene = next_text(&input), asset = next_text(&input);
  struct error error;
  struct json_document document;
  struct manifest *manifest = NULL;
  if (json_parse(&document, NULL, scene.data, scene.size, &error)) {
    struct assets assets = {0};
    char hash[ASSET_HASH_CAPACITY] = "";
    if (asset.size > HASH_LENGTH)
      assets_add_packed(&assets, memcpy(hash, asset.data, HASH_LENGTH), asset.data + HASH_LENGTH,
                        asset.size - HASH_LENGTH);
    manifest = manifest_create(cJSON_Duplicate(document.root, true), &assets, &error);
    json_free(&document);
  }
  if (manifest && is_small(manifest)) {
    struct decoder decoder;
    decoder_init(&decoder, manifest);
    for (struct reader frame = {0}; next_part(&input, &frame);)
      if (decoder_apply(&decoder, frame.data, frame.size, &error))
        check_channels(&decoder);
    decoder_free(&decoder);
  }
  shared_release(manifest);
  bytes_free(&scene);
  bytes_free(&asset);
}

// As a replay does, it goes on from the next chapter after a failure.
static void play(struct recording *recording) {
  struct receiver receiver;
  struct bytes buffer = {0};
  struct record record;
  struct error error;
  bool in_step = false;
  receiver_init(&receiver, NULL, recording_fetch, recording);
  for (uint64_t offset = RECORDING_HEADER_SIZE;
       offset < recording->end && is_small(receiver.upcoming.manifest) &&
       recording_read(recording, &offset, &buffer, &record, &error);) {
    in_step =
        (in_step || record.kind == RECORD_CHAPTER) && receiver_take(&receiver, record, &error);
    if (in_step && record.kind == RECORD_FRAME)
      receiver_show(&receiver, 0);
  }
  cJSON_Delete(receiver_state(&receiver));
  receiver_free(&receiver);
  bytes_free(&buffer);
}

// A whole file, or else records after a byte for their kind, which are given right checksums.
void fuzz_recordings(struct reader input) {
  struct bytes file = {0};
  if (input.size && input.data[0] == 'F') {
    bytes_append(&file, input.data, input.size);
  } else {
    recording_append_header(&file);
    for (struct reader part = {0}; next_part(&input, &part);)
      if (part.size)
        recording_append_record(&file, part.data[0], part.data + 1, part.size - 1, "", 0);
  }
  struct recording recording;
  if (recording_open(&recording, memory_file(file.data, file.size), "input", &(struct error){0})) {
    assert(recording.end <= file.size && isfinite(recording.seconds));
    play(&recording);
  }
  recording_close(&recording);
  bytes_free(&file);
}

// Whatever came before, a record that is then sent properly arrives whole.
void fuzz_pieces(struct reader input) {
  struct record sent = {RECORD_FRAME, input.data, input.size}, record;
  struct piece_reader reader = {0};
  struct piece_writer writer = {.session = 1};
  bool gap = false, whole = false;
  for (struct reader piece = {0}; next_part(&input, &piece);)
    if (piece_read(&reader, piece.data, piece.size, &record, &gap))
      assert(record.size <= sent.size);
  for (size_t offset = 0; offset < sent.size;) {
    piece_write(&writer, sent, &offset, PIECE_HEADER_SIZE + 1 + sent.size / 3);
    whole = piece_read(&reader, writer.piece.data, writer.piece.size, &record, &gap);
    assert(whole == (offset == sent.size));
  }
  assert(!whole || (record.size == sent.size && !memcmp(record.data, sent.data, sent.size)));
  bytes_free(&reader.whole);
  bytes_free(&writer.piece);
}
