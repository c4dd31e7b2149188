#include "server/host/people_news.h"

#include "protocol/support/clock.h"
#include "protocol/support/shared.h"
#include "protocol/support/thread.h"
#include "server/live/director/visitors.h"

#include <string.h>

#define LEAST_INTERVAL 0.09
enum { MOST_WAITING = 4 }; // a few others may have been queued this instant

static void refresh(struct people_news *news, struct director *director) {
  cJSON *message = json_message("people");
  director_describe_people(director, message);
  struct packet *fresh = packet_from_json(message);
  cJSON_Delete(message);
  news->version += !news->latest || news->latest->size != fresh->size ||
                   memcmp(news->latest->data, fresh->data, fresh->size) != 0;
  shared_release(news->latest);
  news->latest = fresh;
}

void people_news_tell(struct people_news *news, struct hub *hub, struct director *director) {
  ASSERT_THREAD(THREAD_LOOP);
  double now = clock_seconds();
  if (now < news->due)
    return;
  news->due = now + LEAST_INTERVAL * (1 + hub->crowd_rate_level);
  bool is_fresh = false;
  for (struct client *client = hub->clients; client; client = client->next) {
    // One that is behind gets the latest when it has caught up.
    if (!client->people.wanted || client->outbox.messages.count > MOST_WAITING)
      continue;
    if (!is_fresh)
      refresh(news, director);
    is_fresh = true;
    if (client->people.told != news->version)
      client_send(client, news->latest);
    client->people.told = news->version;
  }
}

void people_news_free(struct people_news *news) {
  shared_release(news->latest);
}
