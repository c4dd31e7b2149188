#include "server/hub/roster.h"

enum { CROWD_LISTED = 100 };

static cJSON *describe_client(const struct client *client) {
  cJSON *json = cJSON_CreateObject();
  cJSON_AddNumberToObject(json, "id", client->id);
  cJSON_AddStringToObject(json, "role", role_name(client->role));
  cJSON_AddStringToObject(json, "kind", client->kind);
  cJSON_AddStringToObject(json, "name", client->name);
  cJSON_AddStringToObject(json, "address", client->address);
  cJSON_AddNumberToObject(json, "frames", (double)client->frames_sent);
  cJSON_AddNumberToObject(json, "round_trip", client->flow.round_trip);
  cJSON_AddNumberToObject(json, "clock_error", client->clock_error);
  return json;
}

cJSON *roster_describe(const struct hub *hub) {
  cJSON *message = json_message("roster"), *list = cJSON_AddArrayToObject(message, "clients");
  int total = 0, crowd = 0;
  for (int privileged = 1; privileged >= 0; privileged--) {
    for (const struct client *client = hub->clients; client; client = client->next) {
      if (!client->greeted || client->privileged != privileged)
        continue;
      total++;
      if (privileged || crowd++ < CROWD_LISTED)
        cJSON_AddItemToArray(list, describe_client(client));
    }
  }
  cJSON_AddNumberToObject(message, "total", total);
  return message;
}
