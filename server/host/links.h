#pragma once

#include "server/host/host.h"

// Appends the address of the first page, as guests reach it: `given`, or if that is "" the server's
// own. It is never one whose certificate a guest's browser would warn of.
void links_append_base(const struct host *host, const char *given, struct bytes *link);

// The short address at which a projector's page shows a number.
#define NUMBERED_PAGE "p"
void links_append_numbered(const struct host *host, struct bytes *link);

// In the fragment, a token reaches the page but no server's or proxy's log.
void links_append_token(const char *token, struct bytes *link);

// The links go to standard output, apart from the log, because they carry tokens.
void links_print(const struct host *host);
