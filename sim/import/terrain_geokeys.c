#include "sim/import/terrain_geokeys.h"

#include <geotiff/geo_normalize.h>
#include <geotiff/geo_simpletags.h>
#include <geotiff/geo_tiffp.h>
#include <geotiff/geovalues.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CITATION_CAPACITY = 4096, HEADER_SHORTS = 4, KEY_SHORTS = 4 };

// Such as "LUnits = foot", or "ESRI PE String = " and WKT, from writers that have no key for it.
static void read_citation(GTIF *keys, geokey_t key, struct map_units *units) {
  char text[CITATION_CAPACITY] = "";
  GTIFKeyGetASCII(keys, key, text, sizeof text - 1);
  const char *system = strstr(text, "ESRI PE String = "), *unit = strstr(text, "Units = ");
  if (system)
    units_from_text(strchr(system, '=') + 1, units);
  else if (unit && units_metres_in(strchr(unit, '=')))
    units->cell_metres = units_metres_in(strchr(unit, '='));
}

// 0 for a key that is missing, or that says "user-defined".
static int code_of(GTIF *keys, geokey_t key) {
  unsigned short code = 0;
  GTIFKeyGetSHORT(keys, key, &code, 0, 1);
  return code == KvUserDefined ? 0 : code;
}

static void read_unit(PJ_CONTEXT *context, GTIF *keys, geokey_t key, double *metres) {
  double found = 0;
  int code = code_of(keys, key);
  if (code && code < Angular_Radian && GTIFGetUOMLengthInfoEx(context, code, NULL, &found) &&
      found > 0)
    *metres = found;
}

// From the vaguest statement to the most direct, so that the last one wins.
static bool read_keys(PJ_CONTEXT *context, GTIF *keys, struct raster *raster) {
  struct map_units *units = &raster->units, heights = {0};
  read_citation(keys, GTCitationGeoKey, units);
  read_citation(keys, PCSCitationGeoKey, units);
  int model = code_of(keys, GTModelTypeGeoKey), system = code_of(keys, ProjectedCSTypeGeoKey);
  bool unknown = system && model != ModelTypeGeographic && !units_from_code(context, system, units);
  double size = 0;
  if (GTIFKeyGetDOUBLE(keys, ProjLinearUnitSizeGeoKey, &size, 0, 1) && size > 0)
    units->cell_metres = size;
  read_unit(context, keys, ProjLinearUnitsGeoKey, &units->cell_metres);
  if (model == ModelTypeGeographic)
    units->cells = CELLS_DEGREES;
  else if (model == ModelTypeProjected || (!units->cells && units->cell_metres))
    units->cells = CELLS_LENGTHS;
  if (unknown && !units->cell_metres)
    snprintf(raster->doubt, sizeof raster->doubt,
             "PROJ does not know its coordinate system, EPSG:%d, so its cells are taken as metres",
             system);

  int vertical = code_of(keys, VerticalCSTypeGeoKey);
  if (vertical && units_from_code(context, vertical, &heights) && heights.height_metres)
    units->height_metres = heights.height_metres;
  read_unit(context, keys, VerticalUnitsGeoKey, &units->height_metres);
  return vertical || units->height_metres;
}

static void ignore_complaint(GTIF *keys, int level, const char *format, ...) {
  (void)keys, (void)level, (void)format;
}

// libgeotiff takes the header's word for how many keys there are.
static bool is_whole(struct tag keys) {
  const uint16_t *header = keys.values;
  return keys.count >= HEADER_SHORTS &&
         keys.count >= HEADER_SHORTS + KEY_SHORTS * (uint32_t)header[3];
}

bool geokeys_read(struct tag keys, struct tag doubles, struct tag text, struct raster *raster) {
  if (!keys.count)
    return false;
  // Its own way into a TIFF would change libtiff for the whole process.
  ST_TIFF *tags = ST_Create();
  char *ended = strndup(text.count ? text.values : "", text.count);
  ST_SetKey(tags, GTIFF_GEOKEYDIRECTORY, (int)keys.count, STT_SHORT, (void *)keys.values);
  if (doubles.count)
    ST_SetKey(tags, GTIFF_DOUBLEPARAMS, (int)doubles.count, STT_DOUBLE, (void *)doubles.values);
  if (ended && ended[0])
    ST_SetKey(tags, GTIFF_ASCIIPARAMS, 0, STT_ASCII, ended);
  TIFFMethod methods;
  GTIFSetSimpleTagsMethods(&methods);
  GTIF *parsed =
      is_whole(keys) ? GTIFNewWithMethodsEx(tags, &methods, ignore_complaint, NULL) : NULL;
  bool has_heights = false;
  if (parsed) {
    PJ_CONTEXT *context = units_context_create();
    has_heights = read_keys(context, parsed, raster);
    proj_context_destroy(context);
    GTIFFree(parsed);
  } else {
    snprintf(raster->doubt, sizeof raster->doubt,
             "its GeoTIFF keys are damaged, so its units are guessed");
  }
  ST_Destroy(tags);
  free(ended);
  return has_heights;
}
