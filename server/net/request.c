#include "server/net/request.h"

#include "protocol/support/shared.h"

void response_set_json(struct response *response, int status, cJSON *json) {
  json_print(json, &response->owned);
  bytes_print(&response->owned, "\n");
  cJSON_Delete(json);
  response->status = status;
  response->type = "application/json";
  response->data = response->owned.data;
  response->size = response->owned.size;
}

void response_set_error(struct response *response, const struct error *error) {
  cJSON *json = cJSON_CreateObject();
  cJSON_AddStringToObject(json, "code", error_code_name(error->code));
  cJSON_AddStringToObject(json, "message", error->message);
  response_set_json(response, error_http_status(error->code), json);
}

void response_free(struct response *response) {
  bytes_free(&response->owned);
  shared_release(response->shared);
  *response = (struct response){0};
}
