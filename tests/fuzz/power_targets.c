// What projectors answer, and opening hours.
#include "tests/fuzz/fuzz.h"

#include "server/power/pjlink_status.h"
#include "server/show/room/hours.h"

#include <stdlib.h>

void fuzz_pjlink(struct reader input) {
  struct pjlink_status status = {0};
  while (input.size) {
    struct bytes text = next_text(&input);
    const char *line = (char *)text.data;
    pjlink_greeting_nonce(line);
    for (int i = 0; i < PJLINK_QUERY_COUNT; i++) {
      const char *value = pjlink_answer_value(line, pjlink_queries[i].command);
      if (value)
        pjlink_queries[i].read(&status, value);
    }
    bytes_free(&text);
  }
  assert(status.lamp_count >= 0 && status.lamp_count <= PJLINK_LAMP_LIMIT);
  cJSON *json = cJSON_CreateObject();
  pjlink_status_describe(&status, json);
  cJSON_Delete(json);
}

// Whatever is accepted must be the same once it has been stored, and change only in the future.
void fuzz_hours(struct reader input) {
  const time_t now = 1800000000;
  struct json_document document;
  struct error error;
  if (!json_parse(&document, NULL, input.data, input.size, &error))
    return;
  struct opening_hours *hours = hours_read(&document, document.root, &error);
  json_free(&document);
  if (!hours)
    return;
  cJSON *saved = hours_to_json(hours);
  struct opening_hours *restored = hours_read(&(struct json_document){saved}, saved, &error);
  assert(restored);
  struct hours_verdict verdict = hours_at(hours, now), again = hours_at(restored, now);
  assert(verdict.phase == again.phase && verdict.until == again.until);
  assert(!verdict.until || verdict.until > now);
  cJSON_Delete(saved);
  free(restored);
  free(hours);
}
