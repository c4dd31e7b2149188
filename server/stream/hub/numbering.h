// A page that asks for a number waits, and is sent nothing else, until the operator places that
// number. From then on it is a trusted projector.
#pragma once

#include "server/stream/hub/hub.h"

// For a projector whose hello asks for a number, once its key is known. Sets its kind and name.
bool hub_number(struct hub *hub, struct client *client, struct error *error);

// Tells it its number, and which projector it is.
void hub_tell_place(struct client *client);

// As numbers_place(). `joined` is called for each page that has become another projector.
bool hub_place(struct hub *hub, uint32_t number, const char *projector,
               void (*joined)(void *context, struct client *client), void *context,
               struct error *error);
