#include "server/live/status.h"

void status_init(struct status *status, struct feed *feed) {
  *status = (struct status){feed, .message = json_message("status")};
  pthread_mutex_init(&status->lock, NULL);
  cJSON_AddFalseToObject(status->message, "paused");
  cJSON_AddNullToObject(status->message, "loading");

  status_set(status, "speed", cJSON_CreateNumber(1));
}

void status_free(struct status *status) {
  cJSON_Delete(status->message);
  pthread_mutex_destroy(&status->lock);
}

void status_set(struct status *status, const char *key, cJSON *value) {
  pthread_mutex_lock(&status->lock);
  bool news = !cJSON_Compare(json_get(status->message, key), value, true);
  json_put(status->message, key, value);
  if (news)
    feed_notice(status->feed, cJSON_Duplicate(status->message, true));
  pthread_mutex_unlock(&status->lock);
}

void status_report(struct status *status, const char *problem) {
  cJSON *notice = json_message("problem");
  cJSON_AddStringToObject(notice, "for", "operators");
  cJSON_AddStringToObject(notice, "message", problem ? problem : "");
  feed_notice(status->feed, notice);
}
