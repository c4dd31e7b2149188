// The embedded web client.
#pragma once

#include "server/net/request.h"

// A hash of all its files.
struct pages_version {
  char text[20];
};
struct pages_version pages_version(void);

bool pages_answer(const char *version, const struct request *request, struct response *response,
                  struct error *error);
