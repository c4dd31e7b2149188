// The stream as a series of records, which is how a recording holds it and how NATS carries it.
// A chapter is a place where a reader can start: the scene, every notice, then a key frame.
#pragma once

#include <stddef.h>

enum record_kind {
  RECORD_CHAPTER = 1, // empty
  RECORD_ASSET,       // 32 characters of hash, then the packed data
  RECORD_SCENE,       // a scene message
  RECORD_NOTICE,      // a message that replaces the last of its type
  RECORD_FRAME,
  RECORD_VIDEO, // comes before the frame that it belongs to
};

enum { RECORD_SIZE_LIMIT = 1 << 30 };

struct record {
  enum record_kind kind;
  const void *data;
  size_t size;
};
