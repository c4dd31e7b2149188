#pragma once

#include "server/host/host.h"

// Appends the address of the first page, as others reach it.
void links_append_base(const struct host *host, struct bytes *link);

// In the fragment, a token reaches the page but no server's or proxy's log.
void links_append_token(const char *token, struct bytes *link);

// The links go to standard output, apart from the log, because they carry tokens.
void links_print(const struct host *host);
