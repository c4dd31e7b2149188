// What GDAL notes of a grid in XML: <GDALMetadata> in a TIFF, and <PAMDataset> beside any file.
#include "sim/import/lines.h"
#include "sim/import/terrain_raster.h"
#include "sim/import/xml_line.h"

#include <expat.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct reading {
  XML_Parser parser;
  struct raster raster;
  struct error *error;
  bool failed, in_first_band;
  int depth;
  char wanted[16]; // the name, or the role, of the element whose text is being gathered
  struct bytes text;
};

static const char *attribute(const char **attributes, const char *name, const char *fallback) {
  for (; *attributes; attributes += 2)
    if (!strcmp(*attributes, name))
      return attributes[1];
  return fallback;
}

static void start_element(void *context, const char *name, const char **attributes) {
  struct reading *reading = context;
  if (++reading->depth == 2)
    reading->in_first_band =
        !strcmp(name, "PAMRasterBand") && !strcmp(attribute(attributes, "band", "1"), "1");
  if (reading->depth == 2 && !strcmp(name, "Item"))
    name =
        strcmp(attribute(attributes, "sample", ""), "0") ? "" : attribute(attributes, "role", "");
  bool matters = reading->depth == 2 || (reading->depth == 3 && reading->in_first_band);
  snprintf(reading->wanted, sizeof reading->wanted, "%s", matters ? name : "");
  reading->text.size = 0;
}

static void gather_text(void *context, const char *text, int size) {
  struct reading *reading = context;
  if (reading->wanted[0])
    bytes_append(&reading->text, text, (size_t)size);
}

// The corner's east, its change with the column and the row, then the same for north.
static bool read_transform(const char *text, struct raster *raster, struct error *error) {
  double terms[6];
  for (int i = 0; i < 6; i++) {
    char *end;
    terms[i] = strtod(text, &end);
    if (end == text)
      return REFUSE(error, ERROR_BAD_FILE, "a GeoTransform has six numbers");
    text = end + strspn(end, ", ");
  }
  if (fabs(terms[2]) + fabs(terms[4]) > 1e-6 * fabs(terms[1]))
    return REFUSE(error, ERROR_UNSUPPORTED, "the grid is rotated; save it with north up");
  raster_place(raster, (double[]){terms[0] + terms[1] / 2, terms[3] + terms[5] / 2},
               (double[]){terms[1], -terms[5]});
  return true;
}

static bool read_value(const char *name, char *text, struct raster *raster, struct error *error) {
  struct band *band = &raster->band;
  double *number = !strcasecmp(name, "Scale")         ? &band->scale
                   : !strcasecmp(name, "Offset")      ? &band->offset
                   : !strcasecmp(name, "NoDataValue") ? &band->no_data
                                                      : NULL;
  if (number)
    return word_to_number(text, number) ||
           REFUSE(error, ERROR_BAD_FILE, "its %s, \"%.40s\", is not a number", name, text);
  if (!strcasecmp(name, "GeoTransform"))
    return read_transform(text, raster, error);
  if (!strcasecmp(name, "UnitType")) {
    band->metres = units_metres_in(text);
    if (!band->metres)
      snprintf(raster->doubt, sizeof raster->doubt,
               "the unit of its heights, \"%.40s\", is not known, and is ignored", text);
  }
  struct map_units units = {0};
  if (!strcasecmp(name, "SRS") && units_from_text(text, &units))
    raster->units = units;
  return true;
}

static void end_element(void *context, const char *name) {
  (void)name;
  struct reading *reading = context;
  struct bytes *text = &reading->text;
  while (text->size && text->data[text->size - 1] <= ' ')
    text->size--;
  if (text->size && !reading->failed) {
    bytes_append(text, "", 1);
    char *start = (char *)text->data + strspn((char *)text->data, " \t\n");
    reading->failed = !read_value(reading->wanted, start, &reading->raster, reading->error);
    if (reading->failed)
      XML_StopParser(reading->parser, XML_FALSE);
  }
  reading->depth--;
  reading->wanted[0] = 0;
  text->size = 0;
}

bool raster_read_gdal_xml(const char *text, size_t size, struct raster *raster,
                          struct error *error) {
  // Only ASCII matters here, and any byte at all is valid Latin-1.
  struct reading reading = {XML_ParserCreate("ISO-8859-1"), *raster, error};
  XML_SetUserData(reading.parser, &reading);
  XML_SetElementHandler(reading.parser, start_element, end_element);
  XML_SetCharacterDataHandler(reading.parser, gather_text);
  bool ok = XML_Parse(reading.parser, text, (int)size, XML_TRUE) == XML_STATUS_OK;
  if (ok) {
    *raster = reading.raster;
  } else {
    if (!reading.failed)
      error_set(error, ERROR_BAD_FILE, "%s", XML_ErrorString(XML_GetErrorCode(reading.parser)));
    error_locate(error, "line %lu", xml_line(reading.parser));
  }
  XML_ParserFree(reading.parser);
  bytes_free(&reading.text);
  return ok;
}
