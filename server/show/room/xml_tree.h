// A small XML document as a tree. Names match in any case, as programs spell them differently.
#pragma once

#include "protocol/support/bytes.h"
#include "protocol/support/error.h"

struct xml_element {
  struct xml_element *parent, *first, *last, *next;
  unsigned long line;
  struct bytes names; // its own, and then each attribute's name and value, each with its NUL
  struct bytes text;
};

// Returns the root, or NULL. Rewrites `text`. `name` is for errors.
struct xml_element *xml_parse(const char *name, struct bytes *text, struct error *error);
void xml_free(struct xml_element *root);

bool xml_is(const struct xml_element *element, const char *name);

// These take NULL, and give NULL for what is not there.
const struct xml_element *xml_child(const struct xml_element *parent, const char *name);
const struct xml_element *xml_next(const struct xml_element *element); // of the same name
const char *xml_attribute(const struct xml_element *element, const char *name);
const char *xml_text(const struct xml_element *element); // trimmed
