#include "server/show/room/xml_tree.h"

#include "protocol/support/memory.h"
#include "protocol/support/text.h"
#include "sim/import/xml_line.h"

#include <stdlib.h>
#include <string.h>

enum { DEPTH_LIMIT = 32, ELEMENT_LIMIT = 100000 };

struct reading {
  XML_Parser parser;
  struct xml_element *root, *open;
  int depth, count;
  const char *refusal;
};

static void refuse(struct reading *reading, const char *why) {
  reading->refusal = why;
  XML_StopParser(reading->parser, XML_FALSE);
}

static void start_element(void *context, const char *name, const char **attributes) {
  struct reading *reading = context;
  struct xml_element *parent = reading->open, *element = allocate(1, sizeof *element);
  *element = (struct xml_element){parent, .line = xml_line(reading->parser)};
  const char *prefix_end = strchr(name, ':');
  name = prefix_end ? prefix_end + 1 : name;
  bytes_append(&element->names, name, strlen(name) + 1);
  for (; *attributes; attributes++)
    bytes_append(&element->names, *attributes, strlen(*attributes) + 1);
  *(!parent ? &reading->root : parent->last ? &parent->last->next : &parent->first) = element;
  if (parent)
    parent->last = element;
  reading->open = element;
  if (++reading->depth > DEPTH_LIMIT || ++reading->count > ELEMENT_LIMIT)
    refuse(reading, "it has too many elements, or too many within one another");
}

static void gather_text(void *context, const char *text, int size) {
  struct bytes *own = &((struct reading *)context)->open->text;
  for (; size && !own->size && (unsigned char)*text <= ' '; size--)
    text++;
  if (size)
    bytes_append(own, text, (size_t)size);
}

static void end_element(void *context, const char *name) {
  (void)name;
  struct reading *reading = context;
  struct bytes *text = &reading->open->text;
  while (text->size && text->data[text->size - 1] <= ' ')
    text->data[--text->size] = 0;
  reading->open = reading->open->parent;
  reading->depth--;
}

static void start_definitions(void *context, const char *name, const char *system,
                              const char *public, int has_own) {
  (void)name, (void)system, (void)public;
  if (has_own)
    refuse(context, "it has definitions of its own in <!DOCTYPE>, which are not read");
}

static bool is_utf8(const struct bytes *text) {
  size_t length = 1;
  for (size_t at = 0; length && at < text->size; at += length)
    length = text_character_length(text->data + at, text->size - at);
  return length > 0;
}

struct xml_element *xml_parse(const char *name, struct bytes *text, struct error *error) {
  bytes_append(text, "", 0);
  text_normalise(text);
  // Editors change a file's encoding and leave its declaration, or put blank lines before that.
  struct reading reading = {XML_ParserCreate(is_utf8(text) ? "UTF-8" : "ISO-8859-1")};
  char *start = (char *)text->data, *first = start + strspn(start, " \t\n");
  if (!strncmp(first, "<?xml", 5) && strstr(first, "?>"))
    for (const char *end = strstr(first, "?>") + 2; first < end; first++)
      *first = *first == '\n' ? '\n' : ' ';
  XML_SetUserData(reading.parser, &reading);
  XML_SetElementHandler(reading.parser, start_element, end_element);
  XML_SetCharacterDataHandler(reading.parser, gather_text);
  XML_SetStartDoctypeDeclHandler(reading.parser, start_definitions);
  if (XML_Parse(reading.parser, start, (int)text->size, XML_TRUE) != XML_STATUS_OK) {
    error_set(
        error, ERROR_BAD_FILE, "%s:%lu: the XML cannot be read: %s", name, xml_line(reading.parser),
        reading.refusal ? reading.refusal : XML_ErrorString(XML_GetErrorCode(reading.parser)));
    xml_free(reading.root);
    reading.root = NULL;
  }
  XML_ParserFree(reading.parser);
  return reading.root;
}

void xml_free(struct xml_element *root) {
  // Each element's children are moved up to follow it.
  for (struct xml_element *element = root, *next; element; element = next) {
    if (element->first)
      element->last->next = element->next;
    next = element->first ? element->first : element->next;
    bytes_free(&element->names);
    bytes_free(&element->text);
    free(element);
  }
}

bool xml_is(const struct xml_element *element, const char *name) {
  return !strcasecmp((const char *)element->names.data, name);
}

static const struct xml_element *first_from(const struct xml_element *element, const char *name) {
  while (element && !xml_is(element, name))
    element = element->next;
  return element;
}

const struct xml_element *xml_child(const struct xml_element *parent, const char *name) {
  return parent ? first_from(parent->first, name) : NULL;
}

const struct xml_element *xml_next(const struct xml_element *element) {
  return element ? first_from(element->next, (const char *)element->names.data) : NULL;
}

const char *xml_attribute(const struct xml_element *element, const char *name) {
  if (!element)
    return NULL;
  const char *at = (const char *)element->names.data, *end = at + element->names.size;
  for (at += strlen(at) + 1; at < end; at += strlen(at) + 1) {
    bool matches = !strcasecmp(at, name);
    at += strlen(at) + 1;
    if (matches)
      return at;
  }
  return NULL;
}

const char *xml_text(const struct xml_element *element) {
  return !element ? NULL : element->text.size ? (const char *)element->text.data : "";
}
