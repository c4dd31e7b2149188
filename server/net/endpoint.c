#include "server/net/endpoint.h"

#include <string.h>

bool endpoint_admit(const struct request *request, struct error *error) {
  return !strcmp(request->method, "GET") || !strcmp(request->method, "OPTIONS") ||
         REFUSE(error, ERROR_BAD_METHOD, "this path takes GET");
}

bool endpoint_answer(struct endpoint *endpoint, const struct request *request,
                     struct response *response, struct error *error) {
  cJSON *answer = NULL;
  if (!endpoint->get(endpoint, request->path, request->query, &answer, error))
    return false;
  if (answer)
    response_set_json(response, 200, answer);
  else
    response->status = 204;
  return true;
}
