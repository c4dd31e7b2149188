#include "server/power/pjlink_status.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define DIGITS "0123456789"
enum { NONCE_LIMIT = 32, HOUR_DIGITS = 6 };

const struct pjlink_link_words pjlink_link_words[] = {
#define X(constant, ...) {__VA_ARGS__},
    PJLINK_LINKS(X)
#undef X
};
const char *const pjlink_power_names[] = {"unknown", "off", "on", "cooling", "warming"};
const char *const pjlink_part_names[] = {"fan", "lamp", "temperature", "cover", "filter", "other"};

const char *pjlink_greeting_nonce(const char *line) {
  static const char start[] = "PJLINK 1 ";
  if (!strcasecmp(line, "PJLINK 0"))
    return "";
  if (strncasecmp(line, start, strlen(start)) != 0)
    return NULL;
  const char *nonce = line + strlen(start);
  return nonce[0] && strlen(nonce) <= NONCE_LIMIT ? nonce : NULL;
}

const char *pjlink_answer_value(const char *line, const char *command) {
  size_t length = strlen(command);
  bool fits = line[0] == '%' && (line[1] == '1' || line[1] == '2') &&
              !strncasecmp(line + 2, command, length) && line[2 + length] == '=';
  return fits ? line + 3 + length : NULL;
}

// ERR1 says that there is no such part, ERR2 that the question is wrong, ERR3 that it cannot be
// answered just now, and ERR4 that the projector has failed. Gives 0 for any other value.
static int refusal_in(const char *value) {
  bool is_one = !strncasecmp(value, "ERR", 3) && value[3] >= '1' && value[3] <= '4' && !value[4];
  return is_one ? value[3] - '0' : 0;
}

static bool read_power(struct pjlink_status *status, const char *value) {
  bool known = value[0] >= '0' && value[0] <= '3' && !value[1];
  status->power = known ? (enum pjlink_power)(POWER_OFF + value[0] - '0') : POWER_UNKNOWN;
  memset(status->parts, 0, sizeof status->parts);
  if (refusal_in(value) == 4)
    status->parts[PJLINK_PART_COUNT - 1] = HEALTH_ERROR;
  return known || refusal_in(value);
}

// The first digit is 1 for the picture, 2 for the sound and 3 for both. The second is 1 for muted.
static bool read_shutter(struct pjlink_status *status, const char *value) {
  bool known =
      value[0] >= '1' && value[0] <= '3' && (value[1] == '0' || value[1] == '1') && !value[2];
  if (known)
    status->shutter = value[0] != '2' && value[1] == '1' ? SHUTTER_CLOSED : SHUTTER_OPEN;
  else
    status->shutter = refusal_in(value) == 1 ? SHUTTER_ABSENT : SHUTTER_UNKNOWN;
  return known || refusal_in(value);
}

static bool read_parts(struct pjlink_status *status, const char *value) {
  bool known = strspn(value, "012") == PJLINK_PART_COUNT && !value[PJLINK_PART_COUNT];
  for (int i = 0; known && i < PJLINK_PART_COUNT; i++)
    if (value[i] != '0')
      status->parts[i] = (enum pjlink_health)(value[i] - '0');
  return known || refusal_in(value);
}

// Each lamp has its hours, and whether it is lit. Some projectors do not say in standby, so the
// last hours stay.
static bool read_lamps(struct pjlink_status *status, const char *value) {
  int hours[PJLINK_LAMP_LIMIT] = {0}, count = 0;
  if (refusal_in(value) > 1)
    return true;
  for (const char *at = refusal_in(value) ? "" : value; *at; at += strspn(at, " ")) {
    size_t digits = strspn(at, DIGITS);
    if (count == PJLINK_LAMP_LIMIT || !digits || digits > HOUR_DIGITS || at[digits] != ' ' ||
        strspn(at + digits + 1, DIGITS) != 1)
      return false;
    hours[count++] = (int)strtol(at, NULL, 10);
    at += digits + 2;
  }
  status->lamp_count = count;
  memcpy(status->lamp_hours, hours, sizeof hours);
  return true;
}

const struct pjlink_query pjlink_queries[] = {
    {"POWR", read_power}, {"AVMT", read_shutter}, {"ERST", read_parts}, {"LAMP", read_lamps}};

void pjlink_status_describe(const struct pjlink_status *status, cJSON *json) {
  static const char *const shutter_names[] = {"unknown", "open", "closed", "none"};
  cJSON_AddStringToObject(json, "link", pjlink_link_words[status->link].name);
  cJSON_AddStringToObject(json, "power", pjlink_power_names[status->power]);
  cJSON_AddStringToObject(json, "shutter", shutter_names[status->shutter]);
  json_put(json, "lamp_hours", cJSON_CreateIntArray(status->lamp_hours, status->lamp_count));
  cJSON *errors = cJSON_AddArrayToObject(json, "errors");
  cJSON *warnings = cJSON_AddArrayToObject(json, "warnings");
  for (int i = 0; i < PJLINK_PART_COUNT; i++)
    if (status->parts[i] != HEALTH_GOOD)
      cJSON_AddItemToArray(status->parts[i] == HEALTH_ERROR ? errors : warnings,
                           cJSON_CreateString(pjlink_part_names[i]));
}

void pjlink_list_parts(const struct pjlink_status *status, enum pjlink_health health,
                       struct bytes *out) {
  for (int i = 0, listed = 0; i < PJLINK_PART_COUNT; i++)
    if (status->parts[i] == health)
      bytes_print(out, "%s%s", listed++ ? ", " : "", pjlink_part_names[i]);
}
