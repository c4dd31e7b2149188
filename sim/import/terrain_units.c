#include "sim/import/terrain_units.h"

#include "protocol/support/memory.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#define FOOT 0.3048
#define SURVEY_FOOT (1200 / 3937.)
#define PSEUDO_MERCATOR "1024" // EPSG's code for the method

static void ignore_message(void *context, int level, const char *message) {
  (void)context, (void)level, (void)message;
}

PJ_CONTEXT *units_context_create(void) {
  PJ_CONTEXT *context = proj_context_create();
  proj_log_func(context, NULL, ignore_message);
  return context;
}

double units_metres_in(const char *name) {
  static const struct {
    const char *names; // in lower case, with letters alone
    double metres;
  } units[] = {
      {" m metre metres meter meters ", 1},
      {" ft foot feet internationalfoot internationalfeet footinternational footintl ", FOOT},
      {" ftus usft footus feetus usfoot usfeet ussurveyfoot ussurveyfeet surveyfoot surveyfeet ",
       SURVEY_FOOT},
      {" km kilometre kilometres kilometer kilometers ", 1000},
      {" dm decimetre decimetres decimeter decimeters ", 0.1},
      {" cm centimetre centimetres centimeter centimeters ", 0.01},
      {" mm millimetre millimetres millimeter millimeters ", 0.001},
  };
  char word[40] = " ";
  size_t length = 1;
  for (; *name && !strchr("\n|", *name) && length < sizeof word - 2; name++)
    if (isalpha((unsigned char)*name))
      word[length++] = (char)tolower((unsigned char)*name);
  word[length] = ' ';
  for (size_t i = 0; i < COUNT_OF(units); i++)
    if (strstr(units[i].names, word))
      return units[i].metres;
  return 0;
}

static double axis_metres(PJ_CONTEXT *context, const PJ *system, int axis) {
  PJ *axes = proj_crs_get_coordinate_system(context, system);
  double metres = 0;
  if (axes && axis < proj_cs_get_axis_count(context, axes))
    proj_cs_get_axis_info(context, axes, axis, NULL, NULL, NULL, &metres, NULL, NULL, NULL);
  proj_destroy(axes);
  return metres > 0 ? metres : 0;
}

static bool is_web_mercator(PJ_CONTEXT *context, const PJ *system) {
  PJ *projection = proj_crs_get_coordoperation(context, system);
  const char *method = NULL;
  if (projection)
    proj_coordoperation_get_method_info(context, projection, NULL, NULL, &method);
  bool found = method && !strcmp(method, PSEUDO_MERCATOR);
  proj_destroy(projection);
  return found;
}

// Destroys the system, which may be NULL.
static bool take_units(PJ_CONTEXT *context, PJ *system, struct map_units *units) {
  PJ_TYPE type = system ? proj_get_type(system) : PJ_TYPE_UNKNOWN;
  bool known = true;
  double height_metres = 0;
  if (type == PJ_TYPE_COMPOUND_CRS) {
    for (int part = 0; part < 2; part++)
      take_units(context, proj_crs_get_sub_crs(context, system, part), units);
  } else if (type == PJ_TYPE_BOUND_CRS) {
    known = take_units(context, proj_get_source_crs(context, system), units);
  } else if (type == PJ_TYPE_VERTICAL_CRS) {
    height_metres = axis_metres(context, system, 0);
  } else if (type == PJ_TYPE_PROJECTED_CRS || type == PJ_TYPE_ENGINEERING_CRS) {
    units->cells = CELLS_LENGTHS;
    units->cell_metres = axis_metres(context, system, 0);
    units->web_mercator = type == PJ_TYPE_PROJECTED_CRS && is_web_mercator(context, system);
    height_metres = axis_metres(context, system, 2);
  } else if (type == PJ_TYPE_GEOGRAPHIC_2D_CRS || type == PJ_TYPE_GEOGRAPHIC_3D_CRS) {
    units->cells = CELLS_DEGREES;
    height_metres = axis_metres(context, system, 2);
  } else {
    known = false;
  }
  if (height_metres)
    units->height_metres = height_metres;
  proj_destroy(system);
  return known;
}

bool units_from_code(PJ_CONTEXT *context, int code, struct map_units *units) {
  char digits[16];
  snprintf(digits, sizeof digits, "%d", code);
  return take_units(
      context, proj_create_from_database(context, "EPSG", digits, PJ_CATEGORY_CRS, false, NULL),
      units);
}

// ArcInfo's feet are those of the US survey.
static double arc_info_metres(const char *text, const char *keyword) {
  const char *line = strcasestr(text, keyword);
  double metres = line ? units_metres_in(line + strlen(keyword)) : 0;
  return metres == FOOT ? SURVEY_FOOT : metres;
}

// For ArcInfo's files, and for WKT that is too incomplete for PROJ.
static bool units_from_keywords(const char *text, struct map_units *units) {
  double cell_metres = arc_info_metres(text, "\nUnits");
  double height_metres = arc_info_metres(text, "\nZunits");
  if (cell_metres || strcasestr(text, "PROJCS") || strcasestr(text, "PROJCRS") ||
      strcasestr(text, "LOCAL_CS"))
    units->cells = CELLS_LENGTHS;
  else if (strcasestr(text, "GEOGC") || strcasestr(text, "GEOGRAPHIC"))
    units->cells = CELLS_DEGREES;
  else
    return false;
  units->cell_metres = cell_metres ? cell_metres : units->cell_metres;
  units->height_metres = height_metres ? height_metres : units->height_metres;
  return true;
}

bool units_from_text(const char *text, struct map_units *units) {
  PJ_CONTEXT *context = units_context_create();
  const char *const options[] = {"STRICT=NO", NULL};
  text += strspn(text, " \t\n");
  bool known = take_units(context, proj_create_from_wkt(context, text, options, NULL, NULL), units);
  proj_context_destroy(context);
  return known || units_from_keywords(text, units);
}
