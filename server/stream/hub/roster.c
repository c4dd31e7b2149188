#include "server/stream/hub/roster.h"

// In this order, so that no crowd can hide a projector that waits to be trusted.
enum group { PRIVILEGED, UNTRUSTED_PROJECTORS, WAITING, CROWD, GROUP_COUNT };
enum { LISTED_OF_A_GROUP = 100 };

static enum group group_of(const struct client *client) {
  return client->privileged            ? PRIVILEGED
         : client->is_waiting          ? WAITING
         : client_is_projector(client) ? UNTRUSTED_PROJECTORS
                                       : CROWD;
}

static cJSON *describe_client(const struct client *client) {
  cJSON *json = cJSON_CreateObject();
  cJSON_AddNumberToObject(json, "id", client->id);
  cJSON_AddStringToObject(json, "role", role_name(client->role));
  cJSON_AddStringToObject(json, "kind", client->kind);
  cJSON_AddStringToObject(json, "name", client->name);
  cJSON_AddStringToObject(json, "address", client->address);
  cJSON_AddBoolToObject(json, "trusted", client->trusted);
  if (client->number)
    cJSON_AddNumberToObject(json, "number", client->number);
  if (client->fault[0])
    cJSON_AddStringToObject(json, "fault", client->fault);
  if (client->drawing.level)
    cJSON_AddNumberToObject(json, "level", client->drawing.level);
  if (client->drawing.level && client->drawing.rate >= 0)
    cJSON_AddNumberToObject(json, "rate", client->drawing.rate);
  cJSON_AddNumberToObject(json, "frames", (double)client->frames_sent);
  cJSON_AddNumberToObject(json, "round_trip", client->flow.round_trip);
  cJSON_AddNumberToObject(json, "clock_error", client->clock_error);
  return json;
}

cJSON *roster_describe(const struct hub *hub) {
  cJSON *message = json_message("roster"), *list = cJSON_AddArrayToObject(message, "clients");
  int total = 0;
  for (enum group group = 0; group < GROUP_COUNT; group++) {
    int listed = 0;
    for (const struct client *client = hub->clients; client; client = client->next) {
      if (!client->greeted || group_of(client) != group)
        continue;
      total++;
      if (group == PRIVILEGED || listed++ < LISTED_OF_A_GROUP)
        cJSON_AddItemToArray(list, describe_client(client));
    }
  }
  cJSON_AddNumberToObject(message, "total", total);
  return message;
}
