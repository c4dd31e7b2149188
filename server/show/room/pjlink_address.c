#include "server/show/room/pjlink_address.h"

#include "server/net/address.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"

static bool parse(struct pjlink_address *address, const char *text) {
  const char *end = strchr(text, '\0'), *rest = end, *colon = strchr(text, ':');
  if (text[0] == '[') {
    end = strchr(++text, ']');
    if (!end)
      return false;
    rest = end + 1;
  } else if (colon && colon == strrchr(text, ':')) {
    end = rest = colon;
  }
  if ((size_t)(end - text) >= sizeof address->host)
    return false;
  *address = (struct pjlink_address){.port = PJLINK_PORT};
  memcpy(address->host, text, (size_t)(end - text));
  if (rest[0]) {
    size_t digits = strspn(rest + 1, DIGITS);
    if (rest[0] != ':' || digits > 5 || rest[1 + digits])
      return false;
    address->port = (int)strtol(rest + 1, NULL, 10);
  }
  return address->port >= 1 && address->port <= 65535 && address_is_host(address->host);
}

bool pjlink_address_read(struct pjlink_address *address, const struct json_document *document,
                         const cJSON *projector, struct error *error) {
  const cJSON *json = json_get(projector, "pjlink");
  if (!json || (cJSON_IsString(json) && parse(address, json->valuestring)))
    return true;
  // What was given is not repeated where it may hold a password.
  if (!cJSON_IsString(json) || strchr(json->valuestring, '@'))
    return REFUSE_AT(document, json, error, ERROR_BAD_VALUE,
                     "expected only the projector's address, such as \"10.0.0.21\". Its password "
                     "goes in the environment variable FIELDCAST_PJLINK_PASSWORD");
  return REFUSE_AT(document, json, error, ERROR_BAD_VALUE,
                   "expected the projector's address, such as \"10.0.0.21\" (with no leading "
                   "zeros) or \"beamer.local:4352\", got %s",
                   json_excerpt(json).text);
}

struct pjlink_address_text pjlink_address_text(const struct pjlink_address *address) {
  struct pjlink_address_text result;
  snprintf(result.text, sizeof result.text, strchr(address->host, ':') ? "[%s]:%d" : "%s:%d",
           address->host, address->port);
  return result;
}
