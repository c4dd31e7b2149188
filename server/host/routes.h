// What each HTTP path answers. The site is a struct show_site.
#pragma once

#include "server/net/site.h"

bool routes_admit(struct site *site, const struct request *request, struct error *error);
bool routes_answer(struct site *site, const struct request *request, struct response *response,
                   struct error *error);
