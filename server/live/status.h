// The "status" message, which several threads add to.
#pragma once

#include "server/stream/encoding/feed.h"

struct status {
  struct feed *feed;
  pthread_mutex_t lock;
  cJSON *message;
};

void status_init(struct status *status, struct feed *feed);
void status_free(struct status *status);

// Takes over the value, and tells the clients if it is news.
void status_set(struct status *status, const char *key, cJSON *value);

// Tells operators what is wrong with the show, or with NULL that nothing is. It may name files, so
// nobody else hears it.
void status_report(struct status *status, const char *problem);
