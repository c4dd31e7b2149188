// The show as OSCQuery's tree of addresses. This is all that OSC reads from the director.
#pragma once

#include "server/live/director/director.h"

// With the running scene's parameters. No node has both a TYPE and CONTENTS.
cJSON *osc_tree_build(struct director *director);

// NULL if there is none. An address that is not listed gives the node of its listed twin.
const cJSON *osc_tree_find(const cJSON *root, const char *address);

// Appends "GROUP/PARAMETER" and a NUL for each parameter of the scene that `set` goes to.
void osc_tree_list_parameters(struct director *director, struct bytes *names);
