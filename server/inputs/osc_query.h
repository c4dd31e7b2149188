// OSCQuery: the OSC addresses as a tree of JSON, so that controllers can list them.
#pragma once

#include "server/director/director.h"

// `path` is a node's address, and `query` is empty, HOST_INFO or an attribute's name. NULL if there
// is no such node or attribute. It takes the director's lock.
cJSON *osc_query_answer(struct director *director, int osc_port, const char *path,
                        const char *query);
