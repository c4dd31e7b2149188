// The line that Expat has reached, for errors.
#pragma once

#include <expat.h>

// Newer versions prefer a wider call, which older ones lack.
static inline unsigned long xml_line(XML_Parser parser) {
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
  return XML_GetCurrentLineNumber(parser);
#pragma GCC diagnostic pop
}
