// Tells those clients that have asked where the people are. On the loop's thread.
#pragma once

#include "server/live/director/director.h"
#include "server/stream/hub/hub.h"

// Zero is a start.
struct people_news {
  struct packet *latest;
  uint64_t version;
  double due;
};

// Call it often. It does nothing while nobody asks.
void people_news_tell(struct people_news *news, struct hub *hub, struct director *director);
void people_news_free(struct people_news *news);
